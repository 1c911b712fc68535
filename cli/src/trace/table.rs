//! Tables as spreadsheets and DOORS export them: any usual separator, and perhaps a title above the header.

/// The rows below the header.
pub struct Table {
    /// In lower case, and with nothing but letters and digits.
    headings: Vec<String>,
    /// Each with the line that it starts on.
    pub rows: Vec<(u32, Vec<String>)>,
}

const SEPARATORS: [u8; 4] = [b',', b';', b'\t', b'|'];
/// How far down the header may stand.
const PREAMBLE: usize = 30;

impl Table {
    /// The header is the first row that has a heading of each of the `wanted` kinds.
    pub fn parse(text: &str, wanted: &[&[&str]]) -> Result<Option<Self>, String> {
        let is_header = |cells: &[String]| {
            wanted.iter().all(|names| cells.iter().any(|cell| names.contains(&plain(cell).as_str())))
        };
        for separator in SEPARATORS {
            let mut rows = rows(text, separator);
            let Some(header) = rows.iter().take(PREAMBLE).position(|(_, cells)| is_header(cells)) else { continue };
            let headings: Vec<_> =
                rows.drain(..=header).next_back().into_iter().flat_map(|it| it.1).map(|it| plain(&it)).collect();
            // A header that is repeated on each page is no row.
            rows.retain(|(_, cells)| !is_header(cells));
            if let Some((line, _)) =
                rows.iter().find(|(_, cells)| cells.iter().skip(headings.len()).any(|it| !it.is_empty()))
            {
                return Err(format!(
                    "{line}: this row has more cells than the header; a text with the separator needs quotes"
                ));
            }
            if let Some((line, _)) = rows.last().filter(|(line, _)| ends_in_quotes(text, *line)) {
                return Err(format!("{line}: a quote in this row is never closed"));
            }
            return Ok(Some(Self { headings, rows }));
        }
        Ok(None)
    }

    /// The column with the first of `names` that any has.
    pub fn column(&self, names: &[&str]) -> Option<usize> {
        names.iter().find_map(|name| self.headings.iter().position(|heading| heading == name))
    }
}

pub fn cell(row: &[String], column: Option<usize>) -> &str {
    column.and_then(|column| row.get(column)).map_or("", String::as_str)
}

fn plain(heading: &str) -> String {
    heading.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

/// The last row would then have swallowed all that follow it.
fn ends_in_quotes(text: &str, last_row: u32) -> bool {
    let lines: Vec<_> = text
        .trim_end()
        .lines()
        .skip(last_row as usize - 1)
        .filter(|line| line.contains(char::is_alphanumeric))
        .collect();
    lines.len() > 1 && !lines.concat().matches('"').count().is_multiple_of(2)
}

/// Without empty rows, and with each run of white space as one space.
fn rows(text: &str, separator: u8) -> Vec<(u32, Vec<String>)> {
    let mut reader =
        csv::ReaderBuilder::new().has_headers(false).flexible(true).delimiter(separator).from_reader(text.as_bytes());
    let row = |record: csv::StringRecord| {
        // The reader places a record before the blank lines that it skipped.
        let (line, byte) = record.position().map_or((1, 0), |position| (position.line(), position.byte() as usize));
        let blank = text.as_bytes().iter().skip(byte).take_while(|&&byte| byte == b'\n').count();
        (line as u32 + blank as u32, record.iter().map(tidy).collect::<Vec<_>>())
    };
    reader.records().flatten().map(row).filter(|(_, cells)| cells.iter().any(|cell| !cell.is_empty())).collect()
}

pub fn tidy(text: &str) -> String {
    text.replace(['\0', '\u{200b}', '\u{feff}'], "").split_whitespace().collect::<Vec<_>>().join(" ")
}
