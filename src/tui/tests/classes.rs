//! The layout of classes, and objects in a run.

use super::{after, lacks, shows};

#[test]
fn a_program_with_classes_opens_on_their_layout() {
    shows(&after("shapes", ""), &["First the layout of 5 classes"]);
    let early = after("shapes", "3g");
    shows(
        &early,
        &["Objects", "tag 1", "size 4", "the dispatch pointer"],
    );
    lacks(&early, "tag 2");
    shows(
        &after("shapes", "30g"),
        &["Dispatch tables", "Tile.price, self-16", "Priced.price"],
    );
}

#[test]
fn a_dispatch_can_be_followed() {
    let mut app = after("shapes", "x 129g");
    shows(&app, &["1 of 3: load the table", "rate 5", "count 2"]);
    app.type_keys("Right").unwrap();
    shows(&app, &["2 of 3: load the slot", "a thunk for Tile.price"]);
    app.type_keys("Right Right").unwrap();
    shows(&app, &["3 of 3: jump to Tile.price"]);
}
