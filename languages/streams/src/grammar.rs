//! Text to a tree, by precedence climbing.

use host::{Kind, wording};
use syntax::Span;

use crate::circuit::{Constant, Operator};
use crate::faults::{Fault, fault};
use crate::tokens::{Class, Token, Tokens};
use crate::tree::{Expression, Function, Id, Name, Tree};
use crate::{MOST_EXPRESSIONS, grow};

/// Each call has its own copy of a name, for its part of the state.
const LONGEST_NAME: usize = 200;

/// The precedence of `fby`, which is the loosest of the infixes, and that of the prefixes.
const FBY: u8 = 0;
const PREFIX: u8 = 6;

/// An operator's precedence and meaning.
fn infix(sign: &[u8]) -> Option<(u8, Operator)> {
    Some(match sign {
        b"||" => (1, Operator::Or),
        b"&&" => (2, Operator::And),
        b"==" => (3, Operator::Equal),
        b"!=" => (3, Operator::Unequal),
        b"<" => (3, Operator::Less),
        b"<=" => (3, Operator::AtMost),
        b">" => (3, Operator::Greater),
        b">=" => (3, Operator::AtLeast),
        b"+" => (4, Operator::Add),
        b"-" => (4, Operator::Subtract),
        b"*" => (5, Operator::Multiply),
        b"/" => (5, Operator::Divide),
        b"//" => (5, Operator::Quotient),
        b"%" => (5, Operator::Remainder),
        _ => return None,
    })
}

pub(crate) fn parse(text: &[u8]) -> Result<Tree<'_>, Fault> {
    let mut tokens = Tokens::new(text);
    let mut parser =
        Parser { token: tokens.next(), tokens, end: 0, depth: 0, tree: Tree::default() };
    parser.expression()?;
    match parser.token.class {
        Class::End => Ok(parser.tree),
        _ => Err(parser.unexpected("an operator or the end")),
    }
}

struct Parser<'text> {
    tokens: Tokens<'text>,
    token: Token<'text>,
    /// Where the token before it ends.
    end: u32,
    depth: usize,
    tree: Tree<'text>,
}

impl<'text> Parser<'text> {
    fn expression(&mut self) -> Result<Id, Fault> {
        let (start, mut body) = (self.token.span.start, self.operators(FBY)?);
        while self.takes("where") {
            let clause = self.nested(|parser| parser.declarations(body))?;
            body = self.add(start, clause)?;
        }
        Ok(body)
    }

    fn declarations(&mut self, body: Id) -> Result<Expression<'text>, Fault> {
        let (mut variables, mut functions, has_braces) = (Vec::new(), Vec::new(), self.takes("{"));
        loop {
            let name = self.name()?;
            let parameters = if self.takes("(") { Some(self.list(Self::name)?) } else { None };
            self.expect("=")?;
            let body = self.expression()?;
            if let Some(parameters) = parameters {
                functions.push(self.tree.functions.len());
                self.tree.functions.push(Function { name, parameters, body });
            } else {
                variables.push((name, body));
            }
            if self.token.class == Class::Name {
                return Err(self.unexpected("an operator or ';'"));
            }
            if !self.takes(";") || self.token.class != Class::Name {
                break;
            }
        }
        if has_braces {
            self.expect("}")?;
        }
        Ok(Expression::Where { body, variables, functions })
    }

    /// Operands with infixes of at least this precedence between them.
    fn operators(&mut self, least: u8) -> Result<Id, Fault> {
        self.nested(|parser| {
            let (start, mut left) = (parser.token.span.start, parser.operand()?);
            while let Some((precedence, operator)) = infix(parser.token.text)
                && precedence >= least
            {
                parser.advance();
                let right = parser.operators(precedence + 1)?;
                left = parser.add(start, Expression::Binary(operator, left, right))?;
            }
            if least == FBY && parser.takes("fby") {
                let right = parser.operators(FBY)?;
                left = parser.add(start, Expression::Fby(left, right))?;
            }
            Ok(left)
        })
    }

    fn operand(&mut self) -> Result<Id, Fault> {
        let Token { class, span: Span { start, .. }, .. } = self.token;
        let expression = match class {
            Class::Number => self.number(start, "")?,
            Class::Name => match (self.name()?, self.takes("(")) {
                (name, true) => Expression::Apply(name, self.list(Self::expression)?),
                (name, false) => Expression::Variable(name),
            },
            _ if self.takes("nil") => Expression::Literal(Constant::NIL),
            _ if self.takes("true") => Expression::Literal(Constant::bool(true)),
            _ if self.takes("false") => Expression::Literal(Constant::bool(false)),
            _ if self.takes("?") => Expression::Check(self.operators(PREFIX)?),
            _ if self.takes("!") => Expression::Not(self.operators(PREFIX)?),
            _ if self.takes("next") => Expression::Next(self.operators(PREFIX)?),
            _ if self.takes("-") => self.negation(start)?,
            _ if self.takes("if") => {
                let (condition, ()) = (self.expression()?, self.expect("then")?);
                let (on_true, ()) = (self.expression()?, self.expect("else")?);
                Expression::If(condition, on_true, self.operators(FBY)?)
            }
            _ if self.takes("(") => {
                return self.expression().and_then(|inner| self.expect(")").map(|()| inner));
            }
            _ => return Err(self.unexpected("an expression")),
        };
        self.add(start, expression)
    }

    /// The sign is a part of a literal, since the least integer has no positive counterpart.
    fn negation(&mut self, start: u32) -> Result<Expression<'text>, Fault> {
        if self.token.class == Class::Number {
            return self.number(start, "-");
        }
        let minus_one = self.add(start, Expression::Literal(Constant::int(-1)))?;
        Ok(Expression::Binary(Operator::Multiply, minus_one, self.operators(PREFIX)?))
    }

    fn number(&mut self, start: u32, sign: &str) -> Result<Expression<'text>, Fault> {
        let digits = self.advance().text;
        let text = format!("{sign}{}", String::from_utf8_lossy(digits));
        let (constant, range) = match digits.iter().all(u8::is_ascii_digit) {
            true => (text.parse().ok().map(Constant::int), "integers"),
            false => {
                (text.parse().ok().filter(|x: &f64| x.is_finite()).map(Constant::float), "floats")
            }
        };
        constant.map(Expression::Literal).ok_or_else(|| {
            let message =
                format!("syntax error, the number is outside the range of 64-bit {range}");
            fault(Span { start, end: self.end }, Kind::Evaluation, message)
        })
    }

    fn name(&mut self) -> Result<Name<'text>, Fault> {
        let Token { class: Class::Name, text, span } = self.token else {
            return Err(self.unexpected("a name"));
        };
        if self.advance().text.len() > LONGEST_NAME {
            let message = format!("the name has more than {LONGEST_NAME} characters");
            return Err(fault(span, Kind::Limit, message));
        }
        Ok(Name { text, span })
    }

    /// One or more items, and the closing parenthesis.
    fn list<T>(&mut self, item: fn(&mut Self) -> Result<T, Fault>) -> Result<Vec<T>, Fault> {
        let mut items = vec![item(self)?];
        while self.takes(",") {
            self.limit(items.len())?;
            items.push(item(self)?);
        }
        self.expect(")").map(|()| items)
    }

    fn add(&mut self, start: u32, expression: Expression<'text>) -> Result<Id, Fault> {
        self.limit(self.tree.expressions.len())?;
        self.tree.expressions.push((expression, Span { start, end: self.end }));
        Ok(self.tree.root())
    }

    fn nested<T>(&mut self, work: impl FnOnce(&mut Self) -> Result<T, Fault>) -> Result<T, Fault> {
        self.limit(self.depth)?;
        self.depth += 1;
        let result = grow(|| work(self));
        self.depth -= 1;
        result
    }

    fn limit(&self, count: usize) -> Result<(), Fault> {
        if count < MOST_EXPRESSIONS {
            return Ok(());
        }
        let message = format!("the program has more than {MOST_EXPRESSIONS} expressions");
        Err(fault(self.token.span, Kind::Limit, message))
    }

    fn advance(&mut self) -> Token<'text> {
        self.end = self.token.span.end;
        std::mem::replace(&mut self.token, self.tokens.next())
    }

    fn takes(&mut self, sign: &str) -> bool {
        (self.token.text == sign.as_bytes()).then(|| self.advance()).is_some()
    }

    fn expect(&mut self, sign: &str) -> Result<(), Fault> {
        if self.takes(sign) { Ok(()) } else { Err(self.unexpected(&format!("'{sign}'"))) }
    }

    fn unexpected(&self, wanted: &str) -> Fault {
        let found = match self.token.class {
            Class::End => "end of file".into(),
            _ => format!("'{}'", wording::shorten(wording::escape(self.token.text), 40)),
        };
        let advice = match self.token.text {
            b"#" => "; a comment starts with `--`".into(),
            b"=" => "; equality is `==`".into(),
            _ => format!(", expecting {wanted}"),
        };
        fault(
            self.token.span,
            Kind::Evaluation,
            format!("syntax error, unexpected {found}{advice}"),
        )
    }
}
