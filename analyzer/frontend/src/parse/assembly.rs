//! Inline assembly.

use super::Parser;
use super::keyword::Keyword;
use crate::diagnostic::{Error, Result, fail};
use crate::text::{Punct, TokenKind};
use crate::tree::{Asm, AsmOperand, Expr, ExprKind, Stmt};
use crate::types::Type;

impl Parser<'_> {
    pub(super) fn file_scope_assembly(&mut self) -> Result<()> {
        let at = self.advance();
        self.parenthesised(Self::strings)?;
        self.notes.push(Error::new(at, "assembly outside a function is not analysed"));
        Ok(())
    }

    pub(super) fn assembly(&mut self) -> Result<Stmt> {
        let span = self.advance();
        while matches!(self.keyword(), Some(Keyword::Qualifier(_) | Keyword::Inline | Keyword::Goto)) {
            self.advance();
        }
        if self.sees(Punct::LBrace) {
            // Arm's form names C variables freely, and does not say which it writes.
            self.skip_brackets()?;
            let unsupported = ExprKind::Unsupported("an `__asm` block without operands", Vec::new());
            return Ok(Stmt::Expr(Expr::new(unsupported, Type::VOID, span)));
        }
        let (text, outputs, inputs, clobbers, labels) = Default::default();
        let mut asm = Asm { text, outputs, inputs, clobbers, labels, span };
        self.parenthesised(|parser| parser.assembly_sections(&mut asm))?;
        asm.span = self.since(span);
        self.expect(Punct::Semicolon)?;
        Ok(Stmt::Asm(asm.into()))
    }

    fn assembly_sections(&mut self, asm: &mut Asm) -> Result<()> {
        asm.text = self.string_as_text()?;
        asm.outputs = self.section(|parser| parser.assembly_operand(true))?;
        asm.inputs = self.section(|parser| parser.assembly_operand(false))?;
        asm.clobbers = self.section(Self::string_as_text)?;
        asm.labels = self.section(|parser| parser.name().and_then(|(name, at)| parser.label(name, at)))?;
        Ok(())
    }

    fn section<T>(&mut self, item: impl Fn(&mut Self) -> Result<T>) -> Result<Vec<T>> {
        let mut items = Vec::new();
        if self.eat(Punct::Colon) && !self.sees(Punct::Colon) && !self.sees(Punct::RParen) {
            items.push(item(self)?);
            while self.eat(Punct::Comma) {
                items.push(item(self)?);
            }
        }
        Ok(items)
    }

    fn assembly_operand(&mut self, is_output: bool) -> Result<AsmOperand> {
        let mut name = None;
        if self.sees(Punct::LBracket) && self.peek_at(1).kind == TokenKind::Identifier {
            name = Some(self.text(self.peek_at(1).symbol).into_owned());
            self.skip_brackets()?;
        }
        let constraint = self.string_as_text()?;
        let expr = self.parenthesised(Self::expression)?;
        // `Q` and `U...` are ARM's kinds of memory operand, and `Z` is PowerPC's.
        let is_in_memory = constraint.contains(['m', 'o', 'V', 'Q', 'U', 'Z']) && !constraint.contains(['r', 'l', 'b']);
        if is_output && !expr.is_lvalue() {
            fail!(expr.span, "an output of `asm` must be an object");
        }
        let expr = if is_output || is_in_memory && expr.is_lvalue() { expr } else { self.tree.value(expr)? };
        Ok(AsmOperand { expr, is_read: constraint.contains('+'), name, constraint })
    }
}
