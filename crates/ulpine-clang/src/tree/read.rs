//! Builds the tree while clang writes it.

use std::io::{self, Read};

use rustc_hash::FxHashSet;
use smallvec::SmallVec;
use ulpine_ir::source::Sources;

use super::json::Json;
use super::node::{Id, Node, TypeName};
use super::text::Text;
use super::token::{Location, Token};
use crate::words::is_among;

/// The fields that add nothing to those that are read. Pragmas are the source of `fpoptions`, and
/// are read for themselves.
const IDLE_FIELDS: &str = "isReferenced canOverflow isPartOfExplicitCast nonOdrUseReason hasElse \
    previousDecl computeResultType associationKind cleanups cleanupsHaveSideEffects constexpr \
    foundReferencedDecl fpoptions isGNURange isHidden labelDeclId nrvo parentDeclContextId \
    sideEntry storageDuration tls";

/// Reading stops as soon as the tree is past one of these.
#[derive(Clone, Copy)]
pub(crate) struct Limits {
    pub depth: usize,
    /// Of one list of initialisers.
    pub elements: usize,
}

pub(crate) enum Unread {
    TooDeep,
    TooLong,
    Malformed(io::Error),
}

impl From<io::Error> for Unread {
    fn from(error: io::Error) -> Unread {
        Unread::Malformed(error)
    }
}

/// The files that the tree names are added to `sources`.
pub(crate) fn read(json: impl Read, limits: Limits, sources: &mut Sources) -> Result<Node, Unread> {
    let (json, texts) = (Json::new(json), FxHashSet::default());
    Reader { json, limits, sources, texts, file: 0, line: 0 }.node(0)
}

struct Reader<'s, R> {
    json: Json<R>,
    limits: Limits,
    sources: &'s mut Sources,
    texts: FxHashSet<Text>,
    /// Clang gives a file or a line only when it differs from the last one.
    file: u32,
    line: u32,
}

/// A location, with what only a declaration's name needs of it.
#[derive(Default)]
struct Position {
    location: Location,
    column: u32,
    has_presumed_line: bool,
}

type Key = SmallVec<[u8; 32]>;

impl<R: Read> Reader<'_, R> {
    fn node(&mut self, depth: usize) -> Result<Node, Unread> {
        if depth > self.limits.depth {
            return Err(Unread::TooDeep);
        }
        let mut node = Node::default();
        self.json.expect(b'{')?;
        while let Some(key) = self.key()? {
            let mut part = || self.node(depth + 1).map(|part| Some(Box::new(part)));
            match &key[..] {
                b"referencedDecl" => node.referenced_decl = part()?,
                b"ownedTagDecl" => node.details_mut().owned_tag_decl = part()?,
                b"decl" => node.details_mut().decl = part()?,
                b"field" => node.details_mut().field = part()?,
                b"inner" => node.inner = self.children(&node, depth)?,
                b"array_filler" => node.details_mut().array_filler = self.children(&node, depth)?,
                key => self.field(key, &mut node)?,
            }
        }
        Ok(node)
    }

    /// Documentation comments are left out, so that children can be found by position.
    fn children(&mut self, parent: &Node, depth: usize) -> Result<Vec<Node>, Unread> {
        let mut children = Vec::with_capacity(1);
        self.json.expect(b'[')?;
        while !self.json.takes(b']')? {
            children.extend(Some(self.node(depth + 1)?).filter(|it| it.kind != "FullComment"));
            if children.len() > self.limits.elements && parent.kind == "InitListExpr" {
                return Err(Unread::TooLong);
            }
        }
        children.shrink_to_fit();
        Ok(children)
    }

    fn field(&mut self, key: &[u8], node: &mut Node) -> io::Result<()> {
        match key {
            b"id" => node.id = self.id()?,
            b"kind" => node.kind = self.text()?,
            b"name" => node.name = self.text()?,
            b"type" => node.ty = self.type_name()?,
            b"value" => node.value = self.text()?,
            b"valueCategory" => node.value_category = self.text()?,
            b"opcode" => node.opcode = self.text()?,
            b"castKind" => node.cast_kind = self.text()?,
            b"referencedMemberDecl" => node.referenced_member_decl = self.id()?,
            b"completeDefinition" => node.complete_definition = self.json.truth()?,
            b"inline" => node.inline = self.json.truth()?,
            b"isArrow" => node.is_arrow = self.json.truth()?,
            b"isBitfield" => node.is_bitfield = self.json.truth()?,
            b"isImplicit" => node.is_implicit = self.json.truth()?,
            b"isPostfix" => node.is_postfix = self.json.truth()?,
            b"isUsed" => node.is_used = self.json.truth()?,
            b"selected" => node.selected = self.json.truth()?,
            b"variadic" => node.variadic = self.json.truth()?,
            b"implicit" => node.implicit = self.json.truth()?,
            b"inherited" => node.inherited = self.json.truth()?,
            b"mangledName" => node.details_mut().mangled_name = self.text()?,
            b"storageClass" => node.details_mut().storage_class = self.text()?,
            b"tagUsed" => node.details_mut().tag_used = self.text()?,
            b"init" => node.details_mut().init = self.text()?,
            b"declId" => node.details_mut().decl_id = self.id()?,
            b"targetLabelDeclId" => node.details_mut().target_label_decl_id = self.id()?,
            b"isTagOwned" => node.details_mut().is_tag_owned = self.json.truth()?,
            b"argType" => node.details_mut().arg_type = Some(self.type_name()?),
            b"fixedUnderlyingType" => {
                node.details_mut().fixed_underlying_type = Some(self.type_name()?)
            }
            b"computeLHSType" => node.details_mut().compute_lhs_type = self.type_name()?,
            b"range" => self.range(node)?,
            b"loc" => {
                let (position, details) = (self.position(true)?, node.details_mut());
                (details.loc, details.column) = (position.location, position.column);
                (details.line, details.has_presumed_line) = (self.line, position.has_presumed_line);
            }
            _ => {
                let name = String::from_utf8_lossy(key);
                if node.strange_field.is_empty() && !is_among(&name, IDLE_FIELDS) {
                    node.details_mut().strange_field = Text::from(&*name);
                }
                self.json.skip()?;
            }
        }
        Ok(())
    }

    fn range(&mut self, node: &mut Node) -> io::Result<()> {
        self.json.expect(b'{')?;
        while let Some(key) = self.key()? {
            match &key[..] {
                b"begin" => node.begin = self.position(true)?.location,
                b"end" => node.end = self.position(true)?.location,
                _ => self.json.skip()?,
            }
        }
        Ok(())
    }

    /// A token that comes from a macro has two parts, each a plain position.
    fn position(&mut self, may_have_parts: bool) -> io::Result<Position> {
        let (mut position, mut token) = (Position::default(), Token::default());
        let (mut spelling, mut expansion) = (None, None);
        self.json.expect(b'{')?;
        while let Some(key) = self.key()? {
            match &key[..] {
                b"offset" => token.offset = self.json.number()?,
                b"tokLen" => token.length = self.json.number()?,
                b"col" => position.column = self.json.number()?,
                b"file" => self.file = self.sources.intern(&self.json.text()?),
                b"line" => self.line = self.json.number()?,
                b"presumedLine" => {
                    (self.line, position.has_presumed_line) = (self.json.number()?, true)
                }
                b"isMacroArgExpansion" => {
                    position.location.is_macro_argument = self.json.truth()?
                }
                b"spellingLoc" if may_have_parts => spelling = Some(self.position(false)?),
                b"expansionLoc" if may_have_parts => expansion = Some(self.position(false)?),
                _ => self.json.skip()?,
            }
        }
        token.file = self.file;
        (position.location.outermost, position.location.spelling) = (token, token);
        if let (Some(spelling), Some(expansion)) = (spelling, expansion) {
            position = expansion;
            position.location.spelling = spelling.location.spelling;
            position.location.is_from_macro = true;
        }
        Ok(position)
    }

    fn type_name(&mut self) -> io::Result<TypeName> {
        let mut name = TypeName::default();
        self.json.expect(b'{')?;
        while let Some(key) = self.key()? {
            match &key[..] {
                b"qualType" => name.qual_type = self.text()?,
                b"desugaredQualType" => name.desugared_qual_type = self.text()?,
                _ => self.json.skip()?,
            }
        }
        Ok(name)
    }

    /// `None` at the end of the object.
    fn key(&mut self) -> io::Result<Option<Key>> {
        if self.json.takes(b'}')? {
            return Ok(None);
        }
        let ([b'"', key @ .., b'"'] | key) = self.json.token()?;
        Ok(Some(Key::from_slice(key)))
    }

    fn id(&mut self) -> io::Result<Id> {
        self.json.address().map(Id)
    }

    fn text(&mut self) -> io::Result<Text> {
        let text = self.json.text()?;
        Ok(self.texts.get(&*text).cloned().unwrap_or_else(|| {
            let new = Text::from(&*text);
            self.texts.insert(new.clone());
            new
        }))
    }
}
