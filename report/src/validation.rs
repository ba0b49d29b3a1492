//! The report of the validation suites.

use crate::figure::Figure;
use crate::page::{Page, Report};
use crate::text::slug;
use favre_validation::Findings;

/// The name and the SVG of each plot whose title no other of the suite has.
pub fn named_plots(findings: &Findings) -> impl Iterator<Item = (String, String)> {
    let is_alone = |title: &str| findings.plots.iter().filter(|other| other.title == title).count() == 1;
    let alone = findings.plots.iter().filter(move |plot| is_alone(&plot.title));
    alone.map(|plot| (format!("{}_{}.svg", findings.name, slug(&plot.title)), Figure::of(plot).svg))
}

pub fn report(suites: &[Findings], settings: &[(String, String)]) -> Report {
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
        page.plots(findings.name, &findings.plots);
        findings.notes.iter().for_each(|note| page.remark(note));
        [&findings.check_table()].into_iter().chain(&findings.tables).for_each(|table| page.table(table));
    }
    page.finish()
}
