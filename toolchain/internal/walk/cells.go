package walk

import "github.com/vsp/vsp/toolchain/internal/walk/word"

const (
	pageBits = 4
	pageSize = 1 << pageBits
)

// Cells is an array of words, all None at first. It is a tree of pages that its copies share until one writes to
// them, so a copy is free, and merging two costs only as much as they differ.
type Cells struct {
	root   *page
	height int    // levels of pages above those that hold words
	owner  *owner // the pages that carry it belong to these cells alone
}

type owner struct{ _ byte } // not empty, so that each has an address of its own

type page struct {
	owner *owner
	words [pageSize]word.Word
	pages *[pageSize]*page
}

// NewCells returns an array of at least that size.
func NewCells(size int) Cells {
	var c Cells
	for pageSize<<(pageBits*c.height) < size {
		c.height++
	}
	return c
}

// Get returns a cell.
func (c *Cells) Get(index int) word.Word {
	p := c.root
	for level := c.height; level > 0 && p != nil; level-- {
		p = p.pages[index>>(pageBits*level)%pageSize]
	}
	if p == nil {
		return word.None
	}
	return p.words[index%pageSize]
}

// Set changes a cell.
func (c *Cells) Set(index int, x word.Word) {
	slot := &c.root
	for level := c.height; level > 0; level-- {
		*slot = c.own(*slot, level)
		slot = &(*slot).pages[index>>(pageBits*level)%pageSize]
	}
	*slot = c.own(*slot, 0)
	(*slot).words[index%pageSize] = x
}

// own returns the page, or a copy of it, as one that may be changed.
func (c *Cells) own(p *page, level int) *page {
	if c.owner == nil {
		c.owner = &owner{}
	}
	if p != nil && p.owner == c.owner {
		return p
	}
	owned := &page{owner: c.owner}
	if level > 0 {
		owned.pages = new([pageSize]*page)
	}
	if p != nil {
		owned.words = p.words
		if level > 0 {
			*owned.pages = *p.pages
		}
	}
	return owned
}

// share returns a copy.
func (c *Cells) share() Cells {
	c.owner = nil
	return *c
}

// merge sets each cell that differs from other's to what choose makes of the two.
func (c *Cells) merge(other Cells, choose func(own, others word.Word) word.Word) {
	var mergePage func(own, others *page, level int) *page
	mergePage = func(own, others *page, level int) *page {
		if own == others || others == nil {
			return own
		}
		if own == nil {
			return others
		}
		own = c.own(own, level)
		for i := range pageSize {
			if level > 0 {
				own.pages[i] = mergePage(own.pages[i], others.pages[i], level-1)
			} else if own.words[i] != others.words[i] {
				own.words[i] = choose(own.words[i], others.words[i])
			}
		}
		return own
	}
	c.root = mergePage(c.root, other.root, c.height)
}
