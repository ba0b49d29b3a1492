//! The built-in cases. They are also the examples, and the inputs of the tests and the validation suites.
//!
//! This crate serves `favre-solver`, whose `Case::built_in` is the stable way to reach them.
#![doc(hidden)]

macro_rules! cases {
    ($($name:literal),* $(,)?) => {
        /// Each case's name and text. The text's first line is a comment that describes it.
        pub const CASES: &[(&str, &str)] = &[$(($name, include_str!(concat!($name, ".toml")))),*];
    };
}

cases![
    "mixing-layer",
    "flat-plate",
    "speziale-sarkar-mixing-layer",
    "splitter-plate",
    "settles-16",
    "settles-24",
    "schulein-6",
    "schulein-10",
    "schulein-14",
];

pub fn find(name: &str) -> Option<&'static str> {
    CASES.iter().find(|(known, _)| known.eq_ignore_ascii_case(&name.replace('_', "-"))).map(|(_, text)| *text)
}
