package media

import (
	"os"
	"path/filepath"
	"runtime"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestAFolderIsListedAsAPersonWouldOrderIt(t *testing.T) {
	if runtime.GOOS != "linux" {
		t.Skip("other systems refuse or rewrite these names")
	}
	root := t.TempDir()
	for _, name := range []string{
		"10/a.mp4", "2/extra/z.mp4", "2/1.1.mp4", "2/1.mp4", "2/10.mp4", "2/9.mp4", "2/._9.mp4", "intro.mp4",
		"3/и\u0306.mp4", "3/\xd3\xf0\xee\xea.mp4",
	} {
		require.NoError(t, os.MkdirAll(filepath.Join(root, filepath.Dir(name)), 0o700))
		require.NoError(t, os.WriteFile(filepath.Join(root, name), nil, 0o600))
	}
	require.NoError(t, os.Symlink(root, filepath.Join(root, "2", "loop")))
	require.NoError(t, os.Symlink("gone", filepath.Join(root, "10", "broken.mp4")))

	files, err := listFolder(root)
	require.NoError(t, err)
	var sources []string
	for _, file := range files {
		sources = append(sources, file.source)
		assert.Equal(t, file.source == "10/broken.mp4", file.problem != nil, file.source)
	}
	assert.Equal(t, []string{
		"intro.mp4", "2/1.mp4", "2/1.1.mp4", "2/9.mp4", "2/10.mp4", "2/extra/z.mp4", "3/й.mp4", "3/Урок.mp4", "10/a.mp4", "10/broken.mp4",
	}, sources)
}
