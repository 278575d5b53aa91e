package api

import (
	"fmt"
	"testing"
	"testing/synctest"

	"github.com/stretchr/testify/assert"
)

func TestOneClientCannotTakeAllChecks(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		c, begun, done := newChecks(), make(chan string, 2*maxRequests), make(chan struct{})
		defer close(done)
		upload := func(client string) {
			go func() {
				defer c.take(client)()
				begun <- client
				<-done
			}()
			synctest.Wait()
		}
		for range maxRequests {
			upload("alice")
		}
		assert.Len(t, begun, 1)
		for i := range maxChecks {
			upload(fmt.Sprint("other", i))
			assert.Len(t, begun, min(2+i, maxChecks))
		}
	})
}
