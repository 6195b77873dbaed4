package dsfkit

import "runtime/debug"

const release = "0.1.0"

// Version returns the toolkit's version, with the commit if the program was
// built in a clone of it. Results record this.
func Version() string {
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Path == "github.com/dsfkit/dsf" {
		for _, setting := range info.Settings {
			if setting.Key == "vcs.revision" {
				return release + "+" + setting.Value[:min(len(setting.Value), 12)]
			}
		}
	}
	return release
}
