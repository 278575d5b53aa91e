package schedule

// queue tracks which tasks of a cycle are ready. container/heap would allocate for each one.
type queue struct {
	tasks []Task
	waits []int32
	ready []int32 // a binary heap
	left  int     // tasks that have not finished
}

func newQueue(tasks []Task) *queue {
	return &queue{tasks: tasks, waits: make([]int32, len(tasks)), ready: make([]int32, 0, len(tasks))}
}

func (q *queue) restart() {
	q.left = len(q.tasks)
	for i := range q.tasks {
		if q.waits[i] = q.tasks[i].waits; q.waits[i] == 0 {
			q.push(int32(i))
		}
	}
}

func (q *queue) finish(task int32) {
	q.left--
	for _, next := range q.tasks[task].next {
		if q.waits[next]--; q.waits[next] == 0 {
			q.push(next)
		}
	}
}

func (q *queue) push(task int32) {
	q.ready = append(q.ready, task)
	for i := len(q.ready) - 1; i > 0 && q.ready[(i-1)/2] > task; i = (i - 1) / 2 {
		q.ready[i], q.ready[(i-1)/2] = q.ready[(i-1)/2], task
	}
}

func (q *queue) pop() int32 {
	first, last := q.ready[0], len(q.ready)-1
	q.ready[0] = q.ready[last]
	q.ready = q.ready[:last]
	for i, child := 0, 1; child < last; i, child = child, 2*child+1 {
		if child+1 < last && q.ready[child+1] < q.ready[child] {
			child++
		}
		if q.ready[i] < q.ready[child] {
			break
		}
		q.ready[i], q.ready[child] = q.ready[child], q.ready[i]
	}
	return first
}
