//! The demo's business, whatever the day on which it is made.

use std::collections::BTreeSet;

use tenure::{
    demo::{self, Contents},
    lifecycle::{Origin, Status},
    store::{chains, installation},
    verify,
};

use crate::support::TestApp;

#[test]
fn it_has_every_status_and_origin_and_a_queue_also_where_february_clamps_its_dates() {
    for today in ["2028-03-02", "2027-05-31"] {
        let app = TestApp::sandbox();
        app.write(|db| installation::set_sandbox_date(db, today.parse().unwrap()));
        demo::fill(&app.app, 0).unwrap();
        let chains =
            app.read(|db| chains::ids_after(db, Default::default(), 500).and_then(|ids| chains::load(db, &ids)));
        let entries = || chains.iter().flat_map(|chain| &chain.entries);
        assert_eq!(Vec::from_iter(BTreeSet::from_iter(entries().map(|entry| entry.status))), Status::ALL, "{today}");
        assert_eq!(
            Vec::from_iter(BTreeSet::from_iter(entries().map(|entry| entry.created_from))),
            Origin::ALL,
            "{today}"
        );
        assert_eq!(chains.iter().flat_map(|chain| &chain.requests).count(), 6, "{today}");
        assert_eq!(app.read(installation::today).to_string(), today);
        assert_eq!(app.read(demo::contents), Contents::Demo);
        assert!(app.read(verify::faults).is_empty());
    }
}
