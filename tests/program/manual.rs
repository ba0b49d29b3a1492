use crate::assert_mentions;
use crate::common::Sandbox;

#[test]
fn the_manuals_tables_are_those_that_the_program_prints() {
    for (page, command) in [
        (include_str!("../../docs/models.md"), "models --markdown"),
        (include_str!("../../docs/keys.md"), "schema --markdown"),
    ] {
        assert!(
            page.replace("\r\n", "\n").contains(&Sandbox::new().expect(0, command).0),
            "paste the output of `favre {command}` into its page"
        );
    }
}

#[test]
fn the_schema_and_the_completions_know_the_keys_and_commands() {
    let sandbox = Sandbox::new();
    let schema: serde_json::Value = serde_json::from_str(&sandbox.expect(0, "schema").0).unwrap();
    assert_eq!(schema["properties"]["flat_plate"]["required"][0], "mach");
    assert_eq!(schema["properties"]["boundary"]["items"]["properties"]["face"]["enum"][0], "imin");
    assert_mentions(&sandbox.expect(0, "completions bash").0, &["calibrate", "--vary"]);
}
