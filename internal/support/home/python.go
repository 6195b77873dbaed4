package home

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
)

// RetryAdvice ends the message of a failed installation.
const RetryAdvice = "The first start needs the network. Check the connection, any proxy settings and the free disk space, " +
	"then run the same command again; finished parts are kept."

// Packages is what a Python environment holds.
type Packages struct {
	// Name starts that of the folder, Title is for messages, and Module shows that the installation is still there.
	Name, Title, Module string
	// Requirements locks every package by its hashes.
	Requirements []byte
	// Files go into the environment, by their paths from it.
	Files map[string][]byte
}

// Python is a virtual environment, with its interpreter.
type Python struct {
	Part
	Program string
}

// Python describes the environment for some packages. Ensure installs it.
func (h *Home) Python(p Packages) Python {
	ingredients := [][]byte{p.Requirements}
	for _, name := range slices.Sorted(maps.Keys(p.Files)) {
		ingredients = append(ingredients, p.Files[name])
	}
	folder := h.Folder(p.Name, append(ingredients, []byte(h.Path))...) // a virtual environment cannot be moved
	program := filepath.Join(folder, "bin", "python")
	if runtime.GOOS == "windows" {
		program = filepath.Join(folder, "Scripts", "python.exe")
	}
	return Python{Program: program, Part: Part{
		Folder:   folder,
		Activity: "Installing " + p.Title + " in " + folder,
		Works: func(ctx context.Context) bool { // the Python that it was made from may have gone
			const script = "import importlib.util as u, sys; sys.exit(not u.find_spec(sys.argv[1]))"
			return Command(ctx, program, "-I", "-c", script, p.Module).Run() == nil
		},
		Make: func(ctx context.Context) error { return p.install(ctx, folder, program) },
	}}
}

func (p Packages) install(ctx context.Context, folder, program string) error {
	python, err := findPython(ctx, p.Title)
	if err != nil {
		return err
	}
	if err := cmp.Or(WriteFiles(folder, p.Files), WriteFiles(folder, map[string][]byte{"requirements.txt": p.Requirements})); err != nil {
		return err
	}
	if err = RunQuietly(Command(ctx, python, "-I", "-m", "venv", folder)); err == nil {
		err = RunQuietly(Command(ctx, program, "-I", "-m", "pip", "install", "--no-user", "--no-input", "--quiet",
			"--disable-pip-version-check", "--require-hashes", "--no-deps", "--requirement", filepath.Join(folder, "requirements.txt")))
	}
	if err != nil {
		return fmt.Errorf("installing %s with %s failed: %w\n%s", p.Title, python, err, RetryAdvice)
	}
	return nil
}

// findPython returns the first Python that can hold locked packages. The title says what needs it.
func findPython(ctx context.Context, title string) (string, error) {
	candidates := []string{"python3", "python"}
	for minor := 14; minor >= 9; minor-- {
		candidates = append(candidates, fmt.Sprintf("python3.%d", minor))
	}
	if chosen := os.Getenv("DSFKIT_PYTHON"); chosen != "" {
		candidates = []string{chosen}
	}
	const getPython = "install it from https://www.python.org/downloads or with your package manager " +
		"(apt install python3 python3-venv; brew install python), or set DSFKIT_PYTHON to one"
	var firstFault error
	for _, name := range candidates {
		path, err := exec.LookPath(name)
		switch {
		case err != nil:
			continue
		case Command(ctx, path, "-c", "import sys; sys.exit(sys.version_info < (3, 9))").Run() != nil:
			err = fmt.Errorf("%s needs Python 3.9 or later, and %s is older or does not start; %s", title, path, getPython)
		case Command(ctx, path, "-c", "import venv, ensurepip").Run() != nil:
			err = fmt.Errorf("%s lacks Python's venv module; install it (on Debian and Ubuntu: apt install python3-venv), "+
				"or set DSFKIT_PYTHON to another Python", path)
		default:
			return path, nil
		}
		firstFault = cmp.Or(firstFault, err)
	}
	return "", cmp.Or(firstFault, fmt.Errorf("%s needs Python 3.9 or later, and %s was not found; %s", title, candidates[0], getPython))
}
