package assistant

import (
	"context"
	"errors"
	"fmt"
	"regexp"

	"github.com/sashabaranov/go-openai"

	"github.com/darsxona/darsxona/internal/config"
	"github.com/darsxona/darsxona/internal/session"
	"github.com/darsxona/darsxona/internal/text"
	"github.com/darsxona/darsxona/store"
)

const (
	// rememberedMessages is how much of the conversation the model sees again.
	rememberedMessages = 10
	maxReply           = 6000
)

// contacts matches e-mails, and runs of nine digits or more: phones and cards, but no price.
var contacts = regexp.MustCompile(`[^\s@]+@[^\s@]+\.\pL{2,}|\+?\d(?:[ ()-]{0,2}\d){8,}`)

// Model is a chat endpoint that speaks OpenAI's protocol.
type Model struct {
	client *openai.Client
	name   string
}

// NewModel returns the configured endpoint, or nil if there is none.
func NewModel(cfg config.Selling) *Model {
	if cfg.AIBaseURL == "" {
		return nil
	}
	settings := openai.DefaultConfig(cfg.AIAPIKey)
	settings.BaseURL = string(cfg.AIBaseURL)
	return &Model{client: openai.NewClientWithConfig(settings), name: cfg.AIModel}
}

func (m *Model) complete(ctx context.Context, messages []openai.ChatCompletionMessage) (string, error) {
	response, err := m.client.CreateChatCompletion(ctx, openai.ChatCompletionRequest{Model: m.name, Messages: messages})
	if err != nil {
		return "", withoutBody(err)
	}
	reply := ""
	if len(response.Choices) > 0 {
		reply = text.Truncate(text.CleanLines(response.Choices[0].Message.Content), maxReply)
	}
	if reply == "" {
		return "", errors.New("the endpoint's answer is empty")
	}
	return reply, nil
}

// withoutBody keeps an endpoint's complaint out of the log, as it may quote the key or the question.
func withoutBody(err error) error {
	if refused, ok := errors.AsType[*openai.APIError](err); ok {
		return fmt.Errorf("the endpoint answered %d (%s)", refused.HTTPStatusCode, refused.Type)
	}
	if failed, ok := errors.AsType[*openai.RequestError](err); ok {
		return fmt.Errorf("the endpoint answered %d", failed.HTTPStatusCode)
	}
	return err
}

func (s *Service) askModel(ctx context.Context, actor *session.Actor, question string) (string, error) {
	ctx, cancel := context.WithTimeout(ctx, s.Config.AITimeout)
	defer cancel()
	briefing, err := s.briefing(ctx, actor.User.Language, actor.Session.Scope == store.ScopeShop)
	if err != nil {
		return "", err
	}
	earlier, err := s.Store.ChatMessages(ctx, actor.User.ID, rememberedMessages)
	if err != nil {
		return "", err
	}
	messages := []openai.ChatCompletionMessage{{Role: openai.ChatMessageRoleSystem, Content: briefing}}
	for i, message := range earlier {
		// What passed between the learner and the staff stays between them.
		if i > 0 && message.Role == store.ChatAssistant {
			messages = append(messages, asked(earlier[i-1].Text), openai.ChatCompletionMessage{Role: openai.ChatMessageRoleAssistant, Content: message.Text})
		}
	}
	return s.Model.complete(ctx, append(messages, asked(question)))
}

func asked(question string) openai.ChatCompletionMessage {
	return openai.ChatCompletionMessage{Role: openai.ChatMessageRoleUser, Content: contacts.ReplaceAllString(question, "[hidden]")}
}
