package media

import (
	"context"
	"sync"

	"github.com/darsxona/darsxona/store"
)

// cachedVideos bounds the cache. An hour's layout takes about 15 KB.
const cachedVideos = 1024

// videoCache spares each segment the reading of its video's layout. A video
// never changes, so an entry cannot go stale.
type videoCache struct {
	mu   sync.RWMutex
	byID map[string]*store.Video
}

func (c *videoCache) get(ctx context.Context, id string, load func(context.Context, string) (*store.Video, error)) (*store.Video, error) {
	c.mu.RLock()
	video := c.byID[id]
	c.mu.RUnlock()
	if video != nil {
		return video, nil
	}
	video, err := load(ctx, id)
	if err != nil {
		return nil, err
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.byID == nil || len(c.byID) >= cachedVideos {
		c.byID = map[string]*store.Video{}
	}
	c.byID[id] = video
	return video, nil
}
