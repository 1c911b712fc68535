//! What the evidence supports under DO-178C, and what it does not.

use crate::Evidence;

pub(crate) struct Objective {
    pub reference: &'static str,
    pub title: &'static str,
    pub support: Support,
    pub text: &'static str,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Support {
    InPart,
    None,
}

impl Support {
    pub fn name(self) -> &'static str {
        match self {
            Self::InPart => "supported in part",
            Self::None => "not supported",
        }
    }
}

pub(crate) const STANDING: [&str; 3] = [
    "Airtight supports certification and does not grant it. The tool is qualifiable: under DO-330 the applicant \
     qualifies it, usually at TQL-5, or at TQL-4 where it replaces other verification at levels A and B. It proves \
     nothing of object code.",
    "The method is abstract interpretation, which covers every run at once. DO-333 asks that such a method be sound, \
     and that its assumptions be stated and justified. This report states them; the applicant justifies them.",
    "A signature on the pack shows who vouches for its unchanged files. It is no approval. The section numbers above \
     come from secondary sources: check them against your copy of the standards.",
];

impl Evidence {
    pub(crate) fn objectives(&self) -> Vec<Objective> {
        let objective = |reference, title, support, text| Objective { reference, title, support, text };
        let (integration, integration_text) = match self.binary {
            Some(_) => (
                Support::InPart,
                "The cross-check compares the machine and the data of the ELF file with the sources. It does not show \
                 that the machine code is right, or that loading is.",
            ),
            None => (Support::None, "No ELF file was checked."),
        };
        vec![
            objective(
                "Table A-5, objective 6 (6.3.4.f)",
                "Source code is accurate and consistent",
                Support::InPart,
                "Covered: memory accesses, integer overflow, division, conversion of floats and use of uninitialised \
                 variables, for the kinds of check in this report and the code that was reached. Not covered: stack \
                 use, timing, resource contention and the accuracy of floating-point results.",
            ),
            objective(
                "Table A-5, objective 7 (6.3.5)",
                "The output of integration is complete and correct",
                integration,
                integration_text,
            ),
            objective(
                "11.14",
                "Software verification results",
                Support::InPart,
                "For this analysis: what was verified, in which version, pass or fail, and each discrepancy.",
            ),
            match self.traceability {
                Some(_) => objective(
                    "11.21",
                    "Trace data",
                    Support::InPart,
                    "Requirements are traced to functions and their checks, and back. The links are the project's own \
                     statements; the tool does not judge them.",
                ),
                None => objective("11.21", "Trace data", Support::None, "No requirements were given."),
            },
            objective(
                "Table A-5, objectives 1 to 5",
                "Compliance with requirements, architecture and standards; verifiability; traceability",
                Support::None,
                "The analysis does not know what the program should compute.",
            ),
            objective(
                "Tables A-6 and A-7",
                "Testing of the executable, and its coverage",
                Support::None,
                "Nothing is executed. Code that the analysis reached is not code that a test covered.",
            ),
        ]
    }
}
