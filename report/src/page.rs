//! Self-contained HTML reports. All text passes through [`escape`].

use crate::plot;
use favre_solver::curve::Plot;
use favre_validation::TextTable;

const STYLE: &str = include_str!("style.css");

/// Text that stays text in HTML and XML.
pub fn escape(text: &str) -> String {
    let escaped = |c: char| match c {
        '&' | '<' | '>' | '"' | '\'' => format!("&#{};", u32::from(c)),
        _ => printable(c).into(),
    };
    text.chars().map(escaped).collect()
}

/// XML has no place for control characters.
pub(crate) fn printable(c: char) -> char {
    if (c.is_control() && c != '\n') || matches!(c, '\u{fffe}' | '\u{ffff}') { ' ' } else { c }
}

pub struct Page(String);

impl Page {
    pub fn new(title: &str) -> Self {
        let title = escape(title);
        Self(format!(
            "<!DOCTYPE html>\n<html lang=\"en\"><head><meta charset=\"utf-8\"><meta name=\"viewport\" \
             content=\"width=device-width,initial-scale=1\"><title>{title}</title>\
             <style>{STYLE}</style></head><body>\n<h1>{title}</h1>\n"
        ))
    }

    fn element(&mut self, tag: &str, class: &str, text: &str) {
        self.0 += &format!("<{tag} class=\"{class}\">{}</{tag}>\n", escape(text));
    }

    pub fn heading(&mut self, text: &str) {
        self.element("h2", "", text);
    }

    pub fn paragraph(&mut self, text: &str) {
        self.element("p", "", text);
    }

    pub fn verdict(&mut self, is_good: bool, text: &str) {
        self.element("p", if is_good { "good" } else { "bad" }, text);
    }

    pub fn warning(&mut self, text: &str) {
        self.element("p", "warning", &format!("Warning: {text}."));
    }

    pub fn listing(&mut self, text: &str) {
        self.element("pre", "", text);
    }

    pub fn table(&mut self, table: &TextTable) {
        let row = |tag: &str, cells: &[String]| {
            format!(
                "<tr>{}</tr>\n",
                cells.iter().map(|cell| format!("<{tag}>{}</{tag}>", escape(cell))).collect::<String>()
            )
        };
        let (header, body) =
            (row("th", &table.header), table.rows.iter().map(|cells| row("td", cells)).collect::<String>());
        self.0 += &format!(
            "<div class=\"scroll\"><table><caption>{}</caption>\n{header}{body}</table></div>\n",
            escape(&table.title)
        );
    }

    pub fn figures(&mut self, drawings: impl Iterator<Item = String>) {
        self.0 += &format!("<div class=\"figures\">\n{}</div>\n", drawings.collect::<String>());
    }

    pub fn plots(&mut self, plots: &[Plot]) {
        self.figures(plots.iter().map(plot::svg));
    }

    pub fn finish(mut self) -> String {
        self.paragraph(&format!("favre {}", favre_solver::VERSION));
        self.0 + "</body></html>\n"
    }
}
