//! Declarations of typedefs, records and enumerations.

use ulpine_ir::types::{Form, Int, Type};

use super::parse::anonymous_tag;
use super::scopes::Scopes;
use crate::clang::Unit;
use crate::tree::Node;

impl Scopes {
    /// Takes in a declaration of a variable, or of anything else that may hide one.
    pub(crate) fn note_variable(&mut self, node: &Node) {
        let ty = self.written(&node.ty).doubted(node.doubt());
        self.variables.add(&node.name, self.depth, ty);
    }

    /// Takes in a declaration, if it is of a type.
    pub(crate) fn declare(&mut self, node: &Node, unit: &Unit) {
        match node.kind.as_str() {
            "TypedefDecl" => self.declare_typedef(node),
            "RecordDecl" => self.declare_record(node, unit),
            "EnumDecl" if node.has("EnumConstantDecl") || node.fixed_underlying_type.is_some() => {
                let form = self.enumeration(node).unwrap_or(Form::Opaque);
                self.declare_tag(node, "enum", form, unit);
            }
            "FunctionDecl" => self.note_variable(node),
            _ => {}
        }
    }

    fn declare_typedef(&mut self, node: &Node) {
        let direct = [node.child(0), node.child(0).child(0)];
        let owned = direct.iter().find_map(|ty| ty.owned_tag());
        let anonymous =
            owned.filter(|tag| tag.name.is_empty()).and_then(|tag| self.declared.get(&tag.id));
        let lends_name = node.ty.qual_type.ends_with(&format!(" {}", node.name));
        let mut ty = match anonymous.filter(|_| lends_name).cloned() {
            Some(ty) => {
                let ty = Type { spelling: node.name.as_str().into(), ..ty };
                self.tags.add(&format!("typedef {}", node.name), self.depth, ty.clone());
                let has = |qualifier| node.ty.qual_type.split(' ').any(|word| word == qualifier);
                Type { constant: has("const"), volatile: has("volatile"), ..ty }
            }
            None => self.written(&node.ty),
        };
        ty = ty.doubted(node.doubt());
        self.doubts_typedef |= ty.doubt.is_some();
        ty.realigned |= node.has("AlignedAttr");
        if !ty.is_constant() {
            ty.spelling = node.name.as_str().into();
        }
        // A typedef may be repeated, and then means the same.
        let earlier = self.typedefs.get(&node.name, false);
        if earlier.is_none_or(|(depth, _)| *depth != self.depth) || ty.doubt.is_some() {
            self.typedefs.add(&node.name, self.depth, ty);
        }
    }

    fn declare_tag(&mut self, node: &Node, keyword: &str, form: Form, unit: &Unit) {
        let (tag, spelling) = match node.name.as_str() {
            "" => (anonymous_tag(node.anonymous_place(&unit.sources)), String::new()),
            name => (name.to_owned(), format!("{keyword} {name}")),
        };
        let ty = Type::new(form, &spelling).doubted(node.doubt().filter(|_| keyword == "enum"));
        self.declared.insert(node.id, ty.clone());
        self.tags.add(&tag, self.depth, ty);
    }

    fn declare_record(&mut self, node: &Node, unit: &Unit) {
        let earlier = match self.tags.get(&node.name, false) {
            Some((depth, Type { form: Form::Record(id), .. })) if *depth == self.depth => Some(*id),
            _ => None,
        };
        let id = earlier.unwrap_or(self.types.records.len());
        self.types.records.resize_with(self.types.records.len().max(id + 1), || None);
        // A tag is visible to the fields. Records with none that come from one macro share a
        // name, so each is filed after its fields, just before the declarator that uses it.
        if earlier.is_none() && !node.name.is_empty() {
            self.declare_tag(node, &node.tag_used, Form::Record(id), unit);
        }
        let mut fields = Vec::new();
        for member in &node.inner {
            self.declare(member, unit);
            if member.kind == "FieldDecl" {
                fields.push((member, self.written(&member.ty)));
            }
        }
        if node.name.is_empty() {
            self.declare_tag(node, &node.tag_used, Form::Record(id), unit);
        }
        // Only the C library can make a valid `FILE` and the like.
        let is_private = node.name.starts_with('_')
            && !unit.user_files.contains(unit.sources.name(node.name_span().file));
        let of_fields = || fields.iter().find_map(|(_, ty)| self.types.doubt(ty));
        if let Some(gap) = node.doubt().filter(|_| node.complete_definition).or_else(of_fields) {
            self.types.doubts.insert(id, gap);
        } else if node.complete_definition
            && !is_private
            && let Some(record) = super::layout::lay_out(&self.types, node, &fields)
        {
            let named = fields.iter().filter(|(member, _)| !member.is_unnamed_bit_field());
            let ids = named.map(|(member, _)| member.id);
            self.fields.extend(ids.zip(record.fields.iter().cloned()));
            self.types.records[id] = Some(record);
        }
    }

    /// Records the constants, and gives the integer type that holds them.
    fn enumeration(&mut self, node: &Node) -> Option<Form> {
        let mut values = Vec::new();
        for constant in node.children_of_kind("EnumConstantDecl") {
            let value = match constant.inner.iter().find(|child| child.is_expression()) {
                Some(given) => given.integer()?,
                None => values.last().map_or(0, |last| last + 1),
            };
            self.enumerators.insert(constant.id, value);
            self.note_variable(constant);
            values.push(value);
        }
        if let Some(fixed) = &node.fixed_underlying_type {
            return Some(self.written(fixed).form);
        }
        let target = &self.types.target;
        let smallest = if node.has("PackedAttr") { 1 } else { target.smallest_enum };
        let signed = target.windows || values.iter().any(|value| *value < 0);
        let holds =
            |int: &Int| values.iter().all(|v| (int.least()..=int.greatest() as i128).contains(v));
        let widths = [8, 16, 32, 64].into_iter().filter(|bits| u64::from(*bits) >= 8 * smallest);
        let plain = !node.has("ModeAttr") && !node.has("AlignedAttr");
        widths.map(|bits| Int { bits, signed }).find(holds).filter(|_| plain).map(Form::Int)
    }
}
