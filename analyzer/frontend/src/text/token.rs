//! Preprocessing tokens (C17 6.4), which the parser reads as they are.

use super::{Span, Symbol, Symbols};

#[derive(Clone, Copy, Debug)]
pub struct Token {
    pub kind: TokenKind,
    pub after_space: bool,
    pub starts_line: bool,
    /// The name of a macro, met while that macro was being expanded: it is never expanded again (6.10.3.4).
    pub painted: bool,
    /// The spelling, except of a punctuator.
    pub symbol: Symbol,
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TokenKind {
    Identifier,
    Number,
    Character,
    String,
    Punct(Punct),
    /// A character that begins no token, or a quote that is not closed.
    Stray,
    /// Stands for an empty operand of `##`.
    Placemarker,
    End,
}

impl Token {
    pub fn new(kind: TokenKind, symbol: Symbol, span: Span) -> Self {
        Self { kind, after_space: false, starts_line: false, painted: false, symbol, span }
    }

    pub fn is(&self, punct: Punct) -> bool {
        self.kind == TokenKind::Punct(punct)
    }

    pub fn is_end(&self) -> bool {
        self.kind == TokenKind::End
    }

    pub fn identifier(&self) -> Option<Symbol> {
        (self.kind == TokenKind::Identifier).then_some(self.symbol)
    }

    pub fn spelling<'a>(&self, symbols: &'a Symbols) -> &'a [u8] {
        match self.kind {
            TokenKind::Punct(punct) => punct.spelling().as_bytes(),
            _ => symbols.bytes(self.symbol),
        }
    }

    /// The token as a message names it.
    pub fn describe(&self, symbols: &Symbols) -> String {
        if self.is_end() {
            return "the end of the input".to_owned();
        }
        let text = String::from_utf8_lossy(self.spelling(symbols));
        let visible = |c: char| if c.is_control() { c.escape_default().to_string() } else { c.to_string() };
        format!("`{}`", text.chars().take(60).map(visible).collect::<String>())
    }
}

macro_rules! punctuators {
    ($($name:ident $spelling:literal $(| $digraph:literal)?,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Punct { $($name,)* }

        impl Punct {
            pub fn spelling(self) -> &'static str {
                match self { $(Self::$name => const { ascii($spelling) },)* }
            }

            fn spelled(text: &[u8]) -> Option<Self> {
                match text { $($spelling $(| $digraph)? => Some(Self::$name),)* _ => None }
            }
        }
    };
}

const fn ascii(bytes: &'static [u8]) -> &'static str {
    match std::str::from_utf8(bytes) {
        Ok(text) => text,
        Err(_) => "",
    }
}

punctuators! {
    LParen b"(", RParen b")", LBracket b"[" | b"<:", RBracket b"]" | b":>", LBrace b"{" | b"<%", RBrace b"}" | b"%>",
    Dot b".", Arrow b"->", PlusPlus b"++", MinusMinus b"--", Amp b"&", Star b"*", Plus b"+", Minus b"-", Tilde b"~",
    Bang b"!", Slash b"/", Percent b"%", Shl b"<<", Shr b">>", Lt b"<", Gt b">", Le b"<=", Ge b">=", EqEq b"==",
    Ne b"!=", Caret b"^", Pipe b"|", AmpAmp b"&&", PipePipe b"||", Question b"?", Colon b":", Semicolon b";",
    Ellipsis b"...", Eq b"=", StarEq b"*=", SlashEq b"/=", PercentEq b"%=", PlusEq b"+=", MinusEq b"-=",
    ShlEq b"<<=", ShrEq b">>=", AmpEq b"&=", CaretEq b"^=", PipeEq b"|=", Comma b",", Hash b"#" | b"%:",
    HashHash b"##" | b"%:%:", At b"@",
}

impl Punct {
    /// The longest punctuator at the start of a text, and its length.
    pub fn longest(text: &[u8]) -> Option<(Self, usize)> {
        let continues = |byte: &&u8| b"<>=+-&|.#%:".contains(byte);
        let longest = 1 + text.iter().skip(1).take(3).take_while(continues).count();
        (1..=longest).rev().find_map(|length| Some((Self::spelled(text.get(..length)?)?, length)))
    }

    /// How tightly a binary operator binds, from 1 for `||`.
    pub fn precedence(self) -> Option<u8> {
        Some(match self {
            Self::PipePipe => 1,
            Self::AmpAmp => 2,
            Self::Pipe => 3,
            Self::Caret => 4,
            Self::Amp => 5,
            Self::EqEq | Self::Ne => 6,
            Self::Lt | Self::Gt | Self::Le | Self::Ge => 7,
            Self::Shl | Self::Shr => 8,
            Self::Plus | Self::Minus => 9,
            Self::Star | Self::Slash | Self::Percent => 10,
            _ => return None,
        })
    }
}
