//! The report of the validation suites.

use crate::page::Page;
use favre_validation::Findings;

pub fn page(suites: &[Findings], settings: &[(String, String)]) -> String {
    let mut page = Page::new("favre validation");
    settings.iter().for_each(|(key, value)| page.paragraph(&format!("With {key} = {value}.")));
    for findings in suites {
        page.heading(findings.about);
        page.verdict(
            findings.passed,
            &format!(
                "{}: {}",
                findings.name,
                if findings.passed { "every check passes" } else { "a check fails" }
            ),
        );
        page.plots(&findings.plots);
        findings.notes.iter().for_each(|note| page.paragraph(note));
        [&findings.check_table()].into_iter().chain(&findings.tables).for_each(|table| page.table(table));
    }
    page.finish()
}
