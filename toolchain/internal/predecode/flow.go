package predecode

import "math"

const unlimited = math.MaxInt32

// A flowGraph finds a maximum flow by shortest augmenting paths, a unit at a time.
type flowGraph struct {
	// Edges come in pairs: edge e^1 is the way back along edge e.
	edges   []flowEdge
	leaving [][]int // the edges of each vertex
}

type flowEdge struct{ to, room int }

func newFlowGraph(vertices int) *flowGraph { return &flowGraph{leaving: make([][]int, vertices)} }

func (g *flowGraph) add(from, to, room int) {
	g.leaving[from], g.leaving[to] = append(g.leaving[from], len(g.edges)), append(g.leaving[to], len(g.edges)+1)
	g.edges = append(g.edges, flowEdge{to, room}, flowEdge{from, 0})
}

// saturate sends all the flow that fits, and returns the vertices that more could still reach from the source.
func (g *flowGraph) saturate(source, sink int) (reached []bool) {
	for {
		reached, arrivedBy := g.explore(source)
		if !reached[sink] {
			return reached
		}
		for at := sink; at != source; at = g.edges[arrivedBy[at]^1].to {
			g.edges[arrivedBy[at]].room--
			g.edges[arrivedBy[at]^1].room++
		}
	}
}

func (g *flowGraph) explore(source int) (reached []bool, arrivedBy []int) {
	reached, arrivedBy = make([]bool, len(g.leaving)), make([]int, len(g.leaving))
	reached[source] = true
	for queue := []int{source}; len(queue) > 0; queue = queue[1:] {
		for _, e := range g.leaving[queue[0]] {
			if edge := g.edges[e]; edge.room > 0 && !reached[edge.to] {
				reached[edge.to], arrivedBy[edge.to], queue = true, e, append(queue, edge.to)
			}
		}
	}
	return reached, arrivedBy
}
