package worker

import (
	"slices"
	"sync"
)

// cache keeps the values that were used last. It holds a handful, so a list will do.
type cache[K comparable, V any] struct {
	capacity int
	mu       sync.Mutex
	entries  []*cached[K, V] // the latest last
}

type cached[K comparable, V any] struct {
	key    K
	mu     sync.Mutex // held while the value is loaded, so that it is loaded once
	value  V
	loaded bool
}

// get returns the key's value, from load if need be. A failure is not kept.
func (c *cache[K, V]) get(key K, load func() (V, error)) (value V, err error) {
	c.mu.Lock()
	entry := &cached[K, V]{key: key}
	if i := slices.IndexFunc(c.entries, func(e *cached[K, V]) bool { return e.key == key }); i >= 0 {
		entry = c.entries[i]
		c.entries = slices.Delete(c.entries, i, i+1)
	}
	c.entries = append(c.entries, entry)
	c.entries = slices.Delete(c.entries, 0, max(0, len(c.entries)-c.capacity))
	c.mu.Unlock()

	entry.mu.Lock()
	defer entry.mu.Unlock()
	if !entry.loaded {
		entry.value, err = load()
		entry.loaded = err == nil
	}
	return entry.value, err
}
