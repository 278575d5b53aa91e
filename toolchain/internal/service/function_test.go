//go:build unix

package service_test

import (
	"fmt"
	"os"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/vsp/vsp/toolchain/internal/service/store"
)

const privateSource = `#include <vsp.h>
VSP_INPUT unsigned income;
VSP_OUTPUT unsigned score;
int main(int argc, char **argv) { score = income + BONUS + argv[1][0] + argv[2][1]; return 0; }
`

// publish publishes a function whose secret is the bonus.
func (d *deployment) publish(bonus int, flags string) {
	d.write("score.c", []byte(privateSource))
	d.vsp("cc -D BONUS=%d score.c -o score", bonus)
	d.vsp("serve publish score score --dir data --arguments 2 --reveal score %s", flags)
}

func TestPublishedFunction(t *testing.T) {
	t.Parallel()
	d := newSite(t).deploy("--workers 0")
	d.write("secret", stored(d.alice.secret.Write))
	const call = "remote submit --profile alice -i args --function score"
	const encrypt = "enc -k secret --arguments-only --signature signature --set income=40000 -o args"

	d.publish(1000, "--queries 2")
	assert.Regexp(t, `^score: \d+ cycles; you have used 0 of 2 queries\n  takes unsigned( int)? income\n  takes 2 arguments of up to \d+ bytes\n  gives score$`,
		d.vsp("remote functions --profile alice"))
	d.vsp("remote functions --profile alice score --signature signature")
	d.vsp(encrypt + " A BC")
	assert.Contains(t, d.fails(call), "takes no key with insecure test parameters")

	d.publish(1000, "--queries 2 --insecure-test-parameters")
	for line, want := range map[string]string{
		encrypt + " A":                               "takes 2 arguments, not 1",
		encrypt + " --argument-size 128 A BC":        "lower --argument-size",
		"enc -k secret --arguments-only -o args A B": "the inputs are not those of the function",
	} {
		d.vsp("%s", line)
		assert.Contains(t, d.fails(call), want)
	}
	// Shorter arguments than the function allows will do.
	d.vsp(encrypt + " --argument-size 32 A BC")
	assert.Contains(t, d.fails("%s", call+"s"), "no function of that name")
	assert.Contains(t, d.fails("remote submit --profile alice -i args -c 5"), "not a job")
	first := d.vsp(call)

	// The client cannot choose where the run ends, nor see it on the way.
	refuseSnapshot := func() {
		assert.Contains(t, d.fails("remote fetch --profile alice --snapshot saved %s", first), "its snapshots stay on the service")
	}
	refuseSnapshot()
	target := d.alice.status(first).Target
	assert.Contains(t, d.fails("remote resume --profile alice -c 1 %s", first), "a fixed number of cycles")
	must(d.alice.Cancel(t.Context(), first))
	assert.Equal(t, target, must(d.alice.Resume(t.Context(), first, 0)).Target)

	// One query is left, however many ask at once.
	d.publish(2000, "--queries 2 --insecure-test-parameters")
	var second atomic.Value
	var racing sync.WaitGroup
	for range 6 {
		racing.Go(func() {
			status, err := d.alice.Call(t.Context(), "score", must(os.ReadFile(d.path("args"))), unwatched)
			if err != nil {
				assert.EqualError(t, err, "you have used all 2 of your queries of score")
			} else {
				assert.Nil(t, second.Swap(status.ID))
			}
		})
	}
	racing.Wait()
	assert.Regexp(t, `\nscore +\d+ +2 +2 by alice$`, d.vsp("serve functions --dir data"))

	// Each query has the program that it was accepted for.
	d.vsp("serve unpublish score --dir data")
	d.restart()
	d.startWorker()
	for id, bonus := range map[string]int{first: 1000, second.Load().(string): 2000} {
		d.vsp("remote fetch --profile alice -o answer --wait %s", id)
		assert.Equal(t, fmt.Sprintf("#cycle\t%d\n\nf0\ttrue\n\nscore\t%d", d.alice.status(id).Target, 40000+bonus+'A'+'C'), d.vsp("dec -k secret -i answer"))
	}
	refuseSnapshot()
	assert.Contains(t, d.fails("remote resume --profile alice -c 0 %s", first), "already finished")
	require.NoError(t, d.alice.Delete(t.Context(), first))
	d.publish(1000, "--queries 2 --insecure-test-parameters")
	assert.Contains(t, d.fails(call), "you have used all 2")
	assert.Equal(t, store.Finished, d.allJobs()[0].State)
}
