//! Reads requirements from a table or from ReqIF, and links from a table.

use airtight_reports::Requirement;
use roxmltree::{Document, Node};

use super::table::{Table, cell, tidy};

/// Headings, from the best to the worst.
const ID: &[&str] = &[
    "id",
    "requirementid",
    "reqid",
    "objectidentifier",
    "identifier",
    "objectid",
    "reqifforeignid",
    "iepuid",
    "key",
    "uid",
    "absolutenumber",
    "requirement",
    "req",
];
const TEXT: &[&str] = &[
    "text",
    "objecttext",
    "requirementtext",
    "reqiftext",
    "primarytext",
    "description",
    "statement",
    "requirement",
    "title",
    "summary",
    "name",
    "reqifname",
];
const HEADING: &[&str] = &["objectheading", "heading", "reqifchaptername"];
const FUNCTION: &[&str] = &["function", "functions", "functionname"];

/// Each requirement with its line. An error starts with a line number where it has one.
pub fn parse(text: &str) -> Result<Vec<(u32, Requirement)>, String> {
    let requirements = match text.trim_start() {
        start if start.starts_with("PK\u{3}\u{4}") => {
            Err(" this is a ZIP archive; save a workbook as CSV, or unpack a .reqifz".into())
        }
        start if start.starts_with("<?xml") || start.starts_with("<REQ-IF") => of_reqif(text),
        _ => of_table(text),
    }?;
    if requirements.is_empty() { Err(" it holds no requirement".into()) } else { Ok(requirements) }
}

fn of_table(text: &str) -> Result<Vec<(u32, Requirement)>, String> {
    // With `Requirement` among the headings of both kinds, a title of that one word would pass for a header.
    let ids_alone = &ID[..ID.len() - 2];
    let texts_alone: Vec<&str> = TEXT.iter().copied().filter(|name| *name != "requirement").collect();
    let attempts: [&[&[&str]]; 3] = [&[ids_alone, TEXT], &[ID, &texts_alone], &[ids_alone]];
    let table = attempts.into_iter().find_map(|wanted| Table::parse(text, wanted).transpose());
    let table = table.ok_or(" no row has a heading such as `ID`, `Requirement ID` or `Object Identifier`")??;
    let (id, heading) = (table.column(ID), table.column(HEADING));
    let text = TEXT.iter().filter_map(|name| table.column(&[name])).find(|column| Some(*column) != id);
    let mut requirements = Vec::new();
    for (line, row) in &table.rows {
        match (cell(row, id), cell(row, text)) {
            // DOORS numbers its chapter headings too.
            (_, "") if !cell(row, heading).is_empty() => {}
            (id, _) if !id.contains(char::is_alphanumeric) => return Err(format!("{line}: this row has no id")),
            (id, text) => requirements.push((*line, Requirement { id: id.to_owned(), text: text.to_owned() })),
        }
    }
    Ok(requirements)
}

/// The SPEC-OBJECTs of OMG ReqIF 1.2. Their attributes are known by the same names as the columns of a table.
fn of_reqif(text: &str) -> Result<Vec<(u32, Requirement)>, String> {
    let document =
        Document::parse(text.trim_start()).map_err(|error| format!("{}: not ReqIF: {error}", error.pos().row))?;
    let definitions = document.descendants().filter(|node| node.tag_name().name().starts_with("ATTRIBUTE-DEFINITION-"));
    let names: std::collections::BTreeMap<_, String> = definitions
        .filter_map(|node| Some((node.attribute("IDENTIFIER")?, node.attribute("LONG-NAME")?)))
        .map(|(id, name)| (id, name.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect()))
        .collect();
    let (mut requirements, mut line, mut counted) = (Vec::new(), 1, 0);
    for object in document.descendants().filter(|node| node.tag_name().name() == "SPEC-OBJECT") {
        line += document.input_text()[counted..object.range().start].matches('\n').count() as u32;
        counted = object.range().start;
        let values: Vec<_> =
            object.descendants().filter_map(value).filter_map(|(id, text)| Some((names.get(id)?, text))).collect();
        let find = |wanted: &[&str]| {
            wanted.iter().find_map(|name| values.iter().find(|it| it.0 == name)).map(|it| it.1.clone())
        };
        let id = find(&ID[..ID.len() - 2]).or_else(|| object.attribute("IDENTIFIER").map(str::to_owned));
        if find(HEADING).is_none() || find(&TEXT[..5]).is_some() {
            let id = id.ok_or_else(|| format!("{line}: this SPEC-OBJECT has no identifier"))?;
            requirements.push((line, Requirement { id, text: find(TEXT).unwrap_or_default() }));
        }
    }
    Ok(requirements)
}

/// The definition that an ATTRIBUTE-VALUE refers to, and its text unless that is empty.
fn value<'a>(node: Node<'a, '_>) -> Option<(&'a str, String)> {
    node.tag_name().name().strip_prefix("ATTRIBUTE-VALUE-")?;
    let child = |name| node.children().find(|child| child.tag_name().name() == name);
    let definition = child("DEFINITION")?.first_element_child()?.text()?.trim();
    let xhtml = || {
        let parts = child("THE-VALUE")?.descendants().map(|part| match part.tag_name().name() {
            "" if part.is_text() => part.text().unwrap_or(""),
            "p" | "br" | "div" | "li" | "td" => " ",
            _ => "",
        });
        Some(parts.collect::<String>())
    };
    let text = tidy(&node.attribute("THE-VALUE").map(str::to_owned).or_else(xhtml)?);
    (!text.is_empty()).then_some((definition, text))
}

/// One row of a mapping file links each of its requirements to each of its functions.
pub struct Mapping {
    pub line: u32,
    pub requirement: String,
    pub function: String,
    /// Tells static functions of one name apart; empty for any.
    pub file: String,
}

pub fn parse_map(text: &str) -> Result<Vec<Mapping>, String> {
    let ids = [&["requirement", "requirements"], ID].concat();
    let table =
        Table::parse(text, &[&ids, FUNCTION])?.ok_or(" no row has the headings `Requirement` and `Function`")?;
    let [requirement, function, file] = [ID, FUNCTION, &["file"]].map(|names| table.column(names));
    let requirement = requirement.or(table.column(&ids));
    let items = |cell: &str| cell.split([',', ';']).map(tidy).filter(|item| !item.is_empty()).collect::<Vec<_>>();
    let mut mappings = Vec::new();
    for (line, row) in &table.rows {
        for requirement in items(cell(row, requirement)) {
            mappings.extend(items(&cell(row, function).replace("()", "").replace(' ', ",")).into_iter().map(
                |function| Mapping {
                    line: *line,
                    requirement: requirement.clone(),
                    function,
                    file: cell(row, file).replace('\\', "/"),
                },
            ));
        }
    }
    Ok(mappings)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(text: &str) -> Vec<String> {
        parse(text).unwrap().into_iter().map(|(_, it)| format!("{}={}", it.id, it.text)).collect()
    }

    #[test]
    fn every_export_gives_the_same_requirements() {
        let reqif = r#"<?xml version="1.0"?><REQ-IF xmlns="http://www.omg.org/spec/ReqIF/20110401/reqif.xsd" xmlns:x="h">
            <ATTRIBUTE-DEFINITION-STRING IDENTIFIER="a" LONG-NAME="ReqIF.ForeignID"/>
            <ATTRIBUTE-DEFINITION-XHTML IDENTIFIER="b" LONG-NAME="ReqIF.Text"/>
            <ATTRIBUTE-DEFINITION-STRING IDENTIFIER="c" LONG-NAME="ReqIF.ChapterName"/>
            <SPEC-OBJECT IDENTIFIER="_0"><VALUES>
              <ATTRIBUTE-VALUE-STRING THE-VALUE="Scope"><DEFINITION><REF>c</REF></DEFINITION></ATTRIBUTE-VALUE-STRING>
            </VALUES></SPEC-OBJECT>
            <SPEC-OBJECT IDENTIFIER="_1"><VALUES>
              <ATTRIBUTE-VALUE-STRING THE-VALUE="R-1"><DEFINITION><REF>a</REF></DEFINITION></ATTRIBUTE-VALUE-STRING>
              <ATTRIBUTE-VALUE-XHTML><DEFINITION><REF>b</REF></DEFINITION>
                <THE-VALUE><x:div>Stop,<x:br/>then <x:b>go</x:b></x:div></THE-VALUE></ATTRIBUTE-VALUE-XHTML>
            </VALUES></SPEC-OBJECT>
            <SPEC-OBJECT IDENTIFIER="R-2"/></REQ-IF>"#;
        for text in [
            "ID,Text\nR-1,\"Stop, then go\"\nR-2,\n",
            "sep=;\nRequirement\n\n;;\nDESCRIPTION ; requirement id\nStop, then go; R-1 \n\n;R-2",
            "Object Identifier\tObject Heading\tObject Text\nR-0\tScope\t\nR-1\t\t\"Stop,\nthen go\"\nR-2\t\t\n",
            "ID|Requirement\nR-1|Stop, then go\nID|Requirement\nR-2\n",
            reqif,
        ] {
            assert_eq!(read(text), ["R-1=Stop, then go", "R-2="], "{text}");
        }
    }

    #[test]
    fn what_would_be_misread_is_refused_with_its_line() {
        for (text, expected) in [
            ("A,B\n1,2", "no row has a heading"),
            ("ID,Text\n\nR-1,Stop, then go", "3: this row has more cells"),
            ("ID,Text\nR-1,\"Stop\nR-2,Go\n", "2: a quote"),
            ("ID,Text\n,Go", "2: this row has no id"),
            ("ID,Text\nR-1,Go\n```", "3: this row has no id"),
            ("ID,Text\n", "no requirement"),
            ("<?xml version='1.0'?>\n<a></b>", "2: not ReqIF"),
        ] {
            let error = parse(text).unwrap_err();
            assert!(error.contains(expected), "{error}");
        }
    }
}
