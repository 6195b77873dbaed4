package kept

import (
	"cmp"
	"os"
	"testing"
	"time"

	"github.com/dsfkit/dsf/internal/support/digest"
)

func TestAFolderCountsByItsFiles(t *testing.T) {
	n := newNotebook(t)
	call := func() bool { return n.isComputed(Files{n.path("screen")}) }
	if n.write("screen/inner/calls.csv", "1"); !call() || call() {
		t.Error("an unchanged folder should be read once")
	}
	if n.write("screen/inner/calls.csv", "2"); !call() {
		t.Error("the old value came back after a file in the folder changed")
	}
}

func TestALargeFileIsHashedOnceUntilItsTimeChanges(t *testing.T) {
	n := newNotebook(t)
	file, then := n.path("large"), time.Now().Add(-time.Hour)
	hashOf := func(start string, changed time.Time) string {
		n.write("large", start)
		n.succeeds(cmp.Or(os.Truncate(file, largeFile), os.Chtimes(file, changed, changed)))
		hash, err := n.cell().hashFile(file)
		n.succeeds(err)
		return hash
	}
	first := hashOf("a", then)
	if first != digest.Of(append([]byte("a"), make([]byte, largeFile-1)...)) {
		t.Error("the hash is not that of the content")
	}
	if hashOf("b", then) != first || hashOf("b", then.Add(time.Second)) == first {
		t.Error("the stored hash should last just as long as the file's size and time")
	}
}
