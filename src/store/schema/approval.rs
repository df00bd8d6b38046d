//! What the approver's queue keeps beside the requests themselves.

diesel::table! {
    request_comments (id) {
        id -> BigInt,
        request_number -> BigInt,
        author_id -> BigInt,
        date -> Date,
        written_at -> Timestamp,
        text -> Text,
    }
}
