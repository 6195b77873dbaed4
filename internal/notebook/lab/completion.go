package lab

import (
	"context"
	_ "embed"
	"path/filepath"

	"github.com/dsfkit/dsf/internal/support/atomicfile"
)

//go:embed gopls.sh
var goplsScript []byte

// The folder, within the gopls part, that kernels have on their PATH.
const goplsScripts = "scripts"

func (e *Environment) goplsPart() part {
	p := e.goPrograms("gopls", "Building gopls for code completion", goplsScript, "gopls")
	build, built, script := p.make, p.works, filepath.Join(p.folder, goplsScripts, "gopls")
	p.works = func(ctx context.Context) bool { return built(ctx) && exists(script) }
	p.make = func(ctx context.Context) error {
		if err := build(ctx); err != nil {
			return err
		}
		return atomicfile.Write(script, goplsScript, 0o755)
	}
	return p
}

// BuildCompletion builds gopls, which Serve otherwise does in the background.
func (e *Environment) BuildCompletion(ctx context.Context) error { return e.ensure(ctx, e.goplsPart()) }

// addCompletion builds gopls. GoNB looks for it only as a kernel starts.
func (e *Environment) addCompletion(ctx context.Context) {
	if e.goplsPart().ready(ctx) {
		return
	}
	if err := e.BuildCompletion(ctx); err == nil {
		e.say("Code completion (Tab) is ready. In a notebook that is open already, choose Kernel > Restart Kernel once.")
	} else if ctx.Err() == nil {
		e.say("Notebooks work, but without code completion: %v", err)
	}
}
