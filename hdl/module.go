package hdl

import (
	"fmt"
	"slices"
	"strings"
)

// Scope is the extent of a module.
type Scope struct {
	c      *Circuit
	module string
	stage  *Stage
	opened *openModule
}

// openModule is a module that has not ended yet.
type openModule struct {
	path     string
	declared place
	function string // that called Module
	used     bool   // something was built while it was open
	outlived bool   // something was built in it after that function had returned
}

// Module makes what follows part of a module, which names, cost reports and diagrams show. Write
//
//	defer c.Module("alu").End()
//
// at the top of a function. Further instances of one name become alu_2, alu_3 and so on.
func (c *Circuit) Module(name string) Scope {
	checkName(name)
	path := c.qualified(name)
	for i := 2; c.isTaken(path+".") || path == c.qualified(controlModule); i++ {
		path = fmt.Sprintf("%s_%d", c.qualified(name), i)
	}
	opened := &openModule{path: path, declared: caller(), function: callingFrame().Function}
	outer := Scope{c, c.module, c.stage, opened}
	c.module, c.open = path, append(c.open, opened)
	c.names[path+"."] = place{}
	return outer
}

// End returns to the module and the stage that were in force before.
func (s Scope) End() {
	s.c.module, s.c.stage = s.module, s.stage
	s.c.open = slices.DeleteFunc(s.c.open, func(m *openModule) bool { return m == s.opened })
}

// noteBuilding is called whenever the design builds something, for [Circuit.checkModulesEnded].
func (c *Circuit) noteBuilding() {
	for _, m := range c.open {
		if within(c.module, m.path) {
			m.used = true
			m.outlived = m.outlived || !isRunning(m.function)
		}
	}
}

func within(module, outer string) bool {
	return module == outer || strings.HasPrefix(module, outer+".")
}

// checkModulesEnded refuses a missing End, but only warns where a deferred one would have changed nothing.
func (c *Circuit) checkModulesEnded() {
	for _, m := range c.open {
		mistake := m.declared.errorf(`module %q has no End; write defer c.Module("name").End()`, m.path)
		if m.outlived || !m.used {
			panic(mistake)
		}
		c.warn(mistake)
	}
}
