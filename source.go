// Package dsf holds the module's own files, so that the dsfkit command works
// without a clone. The toolkit is package [github.com/dsfkit/dsf/dsfkit].
package dsf

import "embed"

// Source is what notebook cells compile against, with the tutorials and the
// example data. Folders are taken whole, so new files need no mention here.
//
//go:embed go.mod go.sum LICENSE source.go datasets dsfkit internal notebooks
var Source embed.FS
