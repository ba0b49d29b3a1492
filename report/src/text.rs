//! Labels as plain text, HTML and SVG. [`favre_solver::curve`] describes how they hold symbols.

/// Text that stays text in HTML and XML, which has no place for control characters.
pub fn escape(text: &str) -> String {
    let mut escaped = String::with_capacity(text.len());
    for c in text.chars() {
        match c {
            '&' | '<' | '>' | '"' | '\'' => escaped += &format!("&#{};", u32::from(c)),
            _ if (c.is_control() && c != '\n') || matches!(c, '\u{fffe}' | '\u{ffff}') => escaped.push(' '),
            _ => escaped.push(c),
        }
    }
    escaped
}

#[derive(Debug, Clone, Copy, PartialEq)]
enum Set {
    Upright,
    Italic,
    Below,
    Above,
}

/// Stretches of text that are set alike.
fn runs(label: &str) -> Vec<(Set, String)> {
    let (mut runs, mut chars, mut is_symbol) = (Vec::<(Set, String)>::new(), label.chars(), false);
    while let Some(c) = chars.next() {
        let (set, text): (Set, String) = match c {
            '\\' => (Set::Upright, chars.next().into_iter().collect()),
            '$' => {
                is_symbol = !is_symbol;
                continue;
            }
            '_' | '^' if is_symbol => {
                let script = match chars.next() {
                    Some('{') => chars.by_ref().take_while(|&c| c != '}').collect(),
                    single => single.into_iter().collect(),
                };
                (if c == '_' { Set::Below } else { Set::Above }, script)
            }
            _ if is_symbol && (c.is_ascii_alphabetic() || c.is_lowercase()) => (Set::Italic, c.into()),
            _ => (Set::Upright, c.into()),
        };
        match runs.last_mut() {
            Some((last, run)) if *last == set => *run += &text,
            _ => runs.push((set, text)),
        }
    }
    runs
}

/// As a heading of a table of numbers: `C_f`, `y^+`.
pub fn plain(label: &str) -> String {
    let part = |(set, text): (Set, String)| match set {
        Set::Below => format!("_{text}"),
        Set::Above => format!("^{text}"),
        _ => text,
    };
    runs(label).into_iter().map(part).collect()
}

/// Its words in lower case and joined by hyphens, for a file's name.
pub fn slug(label: &str) -> String {
    let lower: String = plain(label).to_lowercase().chars().take(80).collect();
    lower
        .split(|c: char| !c.is_ascii_alphanumeric())
        .filter(|word| !word.is_empty())
        .collect::<Vec<_>>()
        .join("-")
}

pub fn html(label: &str) -> String {
    let part = |(set, text): (Set, String)| match (set, escape(&text)) {
        (Set::Upright, text) => text,
        (Set::Italic, text) => format!("<i>{text}</i>"),
        (Set::Below, text) => format!("<sub>{text}</sub>"),
        (Set::Above, text) => format!("<sup>{text}</sup>"),
    };
    runs(label).into_iter().map(part).collect()
}

/// Text that was written for the terminal, as HTML: `code` in backticks, and subscripts as in T_aw and Re_θ.
pub fn prose(text: &str) -> String {
    let is_in_word = |c: char| c.is_alphanumeric() || c == '_';
    let is_short = |part: &str, most: usize| (1..=most).contains(&part.chars().count());
    let word = |piece: &str| {
        let (word, end) = piece.split_at(piece.trim_end_matches(|c| !is_in_word(c)).len());
        match word.split_once('_') {
            Some((stem, below))
                if is_short(stem, 2)
                    && is_short(below, 3)
                    && !stem.starts_with(|c: char| c.is_ascii_lowercase()) =>
            {
                format!("<i>{stem}</i><sub>{below}</sub>{}", escape(end))
            }
            _ => escape(piece),
        }
    };
    let part = |(n, part): (usize, &str)| match n % 2 {
        0 => part.split_inclusive(|c| !is_in_word(c)).map(word).collect(),
        _ => format!("<code>{}</code>", escape(part)),
    };
    text.split('`').enumerate().map(part).collect()
}

/// The contents of a `text` element of this font size. Not every reader of SVG knows `baseline-shift`.
pub fn svg(label: &str, size: f64) -> String {
    let mut level = 0.0;
    let part = |(set, text): (Set, String)| {
        let (shift, style) = match set {
            Set::Upright => (0.0, String::new()),
            Set::Italic => (0.0, " font-style=\"italic\"".into()),
            Set::Below | Set::Above => (
                if set == Set::Below { 0.25 } else { -0.38 } * size,
                format!(" font-size=\"{:.1}\"", 0.74 * size),
            ),
        };
        match shift - std::mem::replace(&mut level, shift) {
            0.0 if style.is_empty() => escape(&text),
            step => format!("<tspan dy=\"{step:.1}\"{style}>{}</tspan>", escape(&text)),
        }
    };
    runs(label).into_iter().map(part).collect()
}

/// Roughly, in units of the font's size.
pub fn width(label: &str) -> f64 {
    let part = |(set, text): &(Set, String)| {
        let letters: f64 = text.chars().map(|letter| if "mwMW".contains(letter) { 1.7 } else { 1.0 }).sum();
        letters * if matches!(set, Set::Below | Set::Above) { 0.42 } else { 0.56 }
    };
    runs(label).iter().map(part).sum()
}

#[cfg(test)]
mod tests {
    use super::*;
    use favre_solver::plot::literal;

    #[test]
    fn prose_sets_symbols_and_leaves_names_and_markup_as_text() {
        assert_eq!(prose("T_w/Re_θ, `M_c`"), "<i>T</i><sub>w</sub>/<i>Re</i><sub>θ</sub>, <code>M_c</code>");
        for text in ["c_mu and y_plus", "<b>_x</b>", "A_<i>", "_"] {
            assert_eq!(prose(text), escape(text));
        }
    }

    #[test]
    fn symbols_are_set_and_a_users_text_is_not() {
        assert_eq!(html("$T_{aw}$ (K)"), "<i>T</i><sub>aw</sub> (K)");
        assert_eq!(plain("$y^+$ and $C_f$"), "y^+ and C_f");
        for text in ["my_case", "$x_1$", "a\\b\\", "\\$", "<b>$"] {
            assert_eq!((plain(&literal(text)), svg(&literal(text), 14.0)), (text.into(), escape(text)));
        }
    }
}
