use super::users;

diesel::table! {
    notes (id) {
        id -> BigInt,
        chain_id -> BigInt,
        author_id -> BigInt,
        written_at -> Timestamp,
        text -> Text,
    }
}

diesel::allow_tables_to_appear_in_same_query!(notes, users);
