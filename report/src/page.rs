//! Self-contained HTML reports. All text passes through [`escape`].

use crate::figure::Figure;
use crate::text::{escape, html, prose, slug};
use favre_files::{FIGURES, Output};
use favre_solver::plot::Plot;
use favre_studies::TextTable;
use rayon::prelude::*;

const STYLE: &str = include_str!("style.css");
const SCRIPT: &str = include_str!("figures.js");

/// A page, and the files of its figures.
pub struct Report {
    pub page: String,
    pub figures: Vec<Output>,
}

impl Report {
    /// By their paths within the report's folder.
    pub fn files(self) -> Vec<Output> {
        let figures =
            self.figures.into_iter().map(|(name, contents)| (format!("{FIGURES}/{name}"), contents));
        figures.chain([("report.html".into(), self.page.into())]).collect()
    }
}

pub struct Page(String, Vec<Output>);

/// A table's cell, already as HTML.
pub struct Cell(String);

impl Cell {
    pub fn text(text: &str) -> Self {
        Self(escape(text))
    }

    pub fn label(label: &str) -> Self {
        Self(html(label))
    }

    /// To a file below the report's folder.
    pub fn link(path: &str, text: &str) -> Self {
        Self(format!("<a href=\"./{}\">{}</a>", escape(path), escape(text)))
    }
}

impl Page {
    pub fn new(title: &str) -> Self {
        let title = escape(title);
        Self(
            format!(
                "<!DOCTYPE html>\n<html lang=\"en\"><head><meta charset=\"utf-8\"><meta name=\"viewport\" \
             content=\"width=device-width,initial-scale=1\"><title>{title}</title>\
             <style>{STYLE}</style></head><body>\n<h1>{title}</h1>\n"
            ),
            Vec::new(),
        )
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

    /// A paragraph of our own, with its symbols set.
    pub fn remark(&mut self, text: &str) {
        self.0 += &format!("<p>{}</p>\n", prose(text));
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

    /// The first row is the heading.
    pub fn cells(&mut self, title: &str, rows: impl IntoIterator<Item = Vec<Cell>>) {
        let row = |(n, cells): (usize, Vec<Cell>)| {
            let tag = if n == 0 { "th" } else { "td" };
            format!(
                "<tr>{}</tr>\n",
                cells.iter().map(|Cell(cell)| format!("<{tag}>{cell}</{tag}>")).collect::<String>()
            )
        };
        let body: String = rows.into_iter().enumerate().map(row).collect();
        self.0 += &format!(
            "<div class=\"scroll\"><table><caption>{}</caption>\n{body}</table></div>\n",
            prose(title)
        );
    }

    pub fn table(&mut self, table: &TextTable) {
        let rows = [&table.header].into_iter().chain(&table.rows);
        self.cells(&table.title, rows.map(|row| row.iter().map(|cell| Cell(prose(cell))).collect()));
    }

    /// Each file's name is made of `prefix` and the figure's title.
    pub fn figures(&mut self, prefix: &str, figures: Vec<Figure>) {
        self.0 += "<div class=\"figures\">\n";
        for Figure { title, svg, numbers, geometry } in figures {
            let stem = Some(slug(&format!("{prefix} {title}")))
                .filter(|stem| !stem.is_empty())
                .unwrap_or("figure".into());
            let is_free =
                |name: &String| !self.1.iter().any(|(own, _)| own.strip_suffix(".svg") == Some(name));
            let name = [stem.clone()]
                .into_iter()
                .chain((2..).map(|n| format!("{stem}-{n}")))
                .find(is_free)
                .unwrap_or_default();
            self.0 += &format!(
                "<figure id=\"{name}\"><figcaption>{} <span>{name}.svg</span></figcaption>\n{svg}\
                 <script type=\"application/json\">{}</script></figure>\n",
                html(&title),
                geometry.replace('<', "\\u003c")
            );
            self.1.extend([(format!("{name}.svg"), svg.into()), (format!("{name}.csv"), numbers)]);
        }
        self.0 += "</div>\n";
    }

    pub fn plots(&mut self, prefix: &str, plots: &[Plot]) {
        self.figures(prefix, plots.par_iter().map(Figure::of).collect());
    }

    pub fn finish(mut self) -> Report {
        self.paragraph(&format!(
            "favre {}. Point at a figure to read its values, drag a box or use Ctrl and the wheel to zoom, and \
             double-click to go back. The folder {FIGURES} has each one as SVG, with its numbers as CSV.",
            favre_solver::VERSION
        ));
        Report { page: format!("{}<script>\n{SCRIPT}</script></body></html>\n", self.0), figures: self.1 }
    }
}
