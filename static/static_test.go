package static_test

import (
	"bytes"
	"compress/gzip"
	"io"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/darsxona/darsxona/internal/browsertest"
	"github.com/darsxona/darsxona/static"
)

func TestMain(m *testing.M) { browsertest.Main(m) }

func TestAnAssetOfThisBuildIsImmutableAndCompressed(t *testing.T) {
	asset, ok := static.Lookup(static.URL("js/lib/api.js"))
	require.True(t, ok)
	assert.True(t, asset.Immutable)
	assert.Equal(t, "text/javascript; charset=utf-8", asset.ContentType)

	unzipped, err := gzip.NewReader(bytes.NewReader(asset.Gzipped))
	require.NoError(t, err)
	body, err := io.ReadAll(unzipped)
	require.NoError(t, err)
	assert.Equal(t, asset.Body, body)

	other, _ := static.Lookup(static.URL("js/lib/dom.js"))
	assert.NotEqual(t, other.ETag, asset.ETag)
}

func TestAPageFromAnOlderBuildStillGetsItsFilesButNotForGood(t *testing.T) {
	for _, path := range []string{"/static/0123456789/css/base.css", "/static/css/base.css"} {
		asset, ok := static.Lookup(path)
		assert.True(t, ok, path)
		assert.False(t, asset.Immutable, path)
	}
}

func TestOnlyAssetsAreFound(t *testing.T) {
	for _, path := range []string{"", "/static/", "css/base.css", static.URL("css"), static.URL("static.go"), static.URL("../go.mod")} {
		_, ok := static.Lookup(path)
		assert.False(t, ok, path)
	}
}
