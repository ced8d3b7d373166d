// Package panel is where learners watch: its pages, /api/learn, and the delivery
// of video and attachments. Only a session on a registered device gets any of it.
package panel

import (
	"github.com/darsxona/darsxona/internal/fraud"
	"github.com/darsxona/darsxona/internal/hls"
	"github.com/darsxona/darsxona/internal/learning"
	"github.com/darsxona/darsxona/internal/media"
	"github.com/darsxona/darsxona/internal/web"
	"github.com/darsxona/darsxona/store"
)

// Handler serves the learner's panel.
type Handler struct {
	Web      *web.Server
	Learning *learning.Service
	Media    *media.Service
	Fraud    *fraud.Service
}

// Route adds the panel's routes.
func (h *Handler) Route() {
	router, learner := h.Web.Router, h.Web.Panel()

	// A media URL names its own session, and is outside the API's rate limit.
	router.Get(media.Path+":token/"+hls.MasterName, h.streaming(sendMasterPlaylist))
	router.Get(media.Path+":token/"+hls.KeyName, h.streaming(sendKey))
	router.Get(media.Path+":token/:rendition/"+hls.MediaName, h.streaming(sendMediaPlaylist))
	router.Get(media.Path+":token/:rendition/:segment", h.streaming(h.sendSegment))
	router.Get(media.AttachmentsPath+":id", learner, h.sendAttachment)

	router.Get("/learn", learner, h.coursesPage)
	router.Get("/learn/favourites", learner, h.favouritesPage)
	router.Get("/learn/dashboard", learner, h.dashboardPage)
	router.Get("/learn/:id", learner, h.coursePage)

	api := router.Group("/api/learn")
	api.Get("/courses", learner, h.courses)
	api.Get("/courses/:id", learner, h.course)
	api.Get("/dashboard", learner, h.dashboard)
	api.Get("/lessons/:id", learner, h.materials)
	api.Post("/lessons/:id/play", learner, h.play)
	api.Put("/lessons/:id/progress", learner, h.saveProgress)
	api.Put("/lessons/:id/like", learner, h.react(store.Like))
	api.Delete("/lessons/:id/like", learner, h.react(store.Like))
	api.Put("/lessons/:id/favourite", learner, h.react(store.Favourite))
	api.Delete("/lessons/:id/favourite", learner, h.react(store.Favourite))
	api.Get("/lessons/:id/comments", learner, h.comments)
	api.Post("/lessons/:id/comments", learner, h.postComment)
	api.Delete("/comments/:id", learner, h.retractComment)
	api.Put("/comments/:id/like", learner, h.likeComment)
	api.Delete("/comments/:id/like", learner, h.likeComment)
}
