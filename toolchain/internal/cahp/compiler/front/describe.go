package front

import "github.com/vsp/vsp/toolchain/internal/cahp/debuginfo"

// describer translates types for the executable's DWARF. Equal types share one description.
type describer struct {
	plain    map[plainType]*debuginfo.Type
	records  map[*record]*debuginfo.Type
	enums    map[*enumeration]*debuginfo.Type
	typedefs map[*typedef]*debuginfo.Type
}

// plainType is a type that has no members.
type plainType struct {
	kind         debuginfo.Kind
	name         string
	size, length int
	of           *debuginfo.Type
}

// describeSymbols gives the unit's variables and main their types, now that all structs are complete.
func (l *lowerer) describeSymbols() {
	d := describer{
		map[plainType]*debuginfo.Type{}, map[*record]*debuginfo.Type{},
		map[*enumeration]*debuginfo.Type{}, map[*typedef]*debuginfo.Type{},
	}
	for _, e := range l.described {
		e.sym.Type = d.describe(e.typ)
	}
}

func (d describer) shared(key plainType) *debuginfo.Type {
	if d.plain[key] == nil {
		d.plain[key] = &debuginfo.Type{Kind: key.kind, Name: key.name, Size: key.size, Length: key.length, Of: key.of}
	}
	return d.plain[key]
}

func (d describer) describe(t *ctype) *debuginfo.Type {
	if t.kind == kindVoid {
		return nil
	}
	described := d.unqualified(t)
	if t.volatile {
		described = d.shared(plainType{kind: debuginfo.Volatile, size: t.size(), of: described})
	}
	if t.constant {
		described = d.shared(plainType{kind: debuginfo.Const, size: t.size(), of: described})
	}
	return described
}

func (d describer) unqualified(t *ctype) *debuginfo.Type {
	switch {
	case t.typedef != nil:
		if d.typedefs[t.typedef] == nil {
			named := &debuginfo.Type{Kind: debuginfo.Typedef, Name: t.typedef.name, Size: t.size()}
			d.typedefs[t.typedef] = named
			named.Of = d.unqualified(t.typedef.meaning)
		}
		return d.typedefs[t.typedef]
	case t.enum != nil:
		if d.enums[t.enum] == nil {
			d.enums[t.enum] = &debuginfo.Type{Kind: debuginfo.Enum, Name: t.enum.tag, Size: t.size(), Of: d.integer(t), Constants: t.enum.constants}
		}
		return d.enums[t.enum]
	case t.kind == kindRecord:
		return d.record(t.record)
	case t.kind == kindPointer:
		return d.shared(plainType{kind: debuginfo.Pointer, size: t.size(), of: d.describe(t.elem)})
	case t.kind == kindArray:
		return d.shared(plainType{kind: debuginfo.Array, size: t.size(), length: t.length, of: d.describe(t.elem)})
	case t.kind == kindFunction:
		function := &debuginfo.Type{Kind: debuginfo.Function, Of: d.describe(t.elem)}
		for _, p := range t.params {
			function.Parameters = append(function.Parameters, d.describe(p.typ))
		}
		return function
	}
	return d.integer(t)
}

func (d describer) integer(t *ctype) *debuginfo.Type {
	kind := debuginfo.Signed
	if t.kind == kindBool {
		kind = debuginfo.Bool
	} else if t.unsigned {
		kind = debuginfo.Unsigned
	}
	return d.shared(plainType{kind: kind, name: t.baseName(), size: t.size()})
}

func (d describer) record(r *record) *debuginfo.Type {
	if d.records[r] != nil {
		return d.records[r]
	}
	described := &debuginfo.Type{Kind: debuginfo.Struct, Name: r.tag, Size: r.size, Incomplete: !r.complete}
	if r.union {
		described.Kind = debuginfo.Union
	}
	d.records[r] = described // before its members, which may point to it
	for _, f := range r.fields {
		member := debuginfo.Member{Name: f.name, Type: d.describe(f.typ), Offset: f.offset, Shift: f.bits.shift, Width: f.bits.width}
		described.Members = append(described.Members, member)
	}
	return described
}
