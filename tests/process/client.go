//go:build linux

package process

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"strings"
)

var transport = &http.Transport{MaxIdleConnsPerHost: 64}

// JSON is a request's body.
type JSON = map[string]any

// Client is one device without cookies. Unlike schooltest's, it returns every
// failure to its caller, as the server may be down on purpose.
type Client struct {
	// URL is the server that it calls.
	URL string
	// Header goes with every request.
	Header http.Header
}

// Device returns a new client of the first server, on a network of its own.
func (s *School) Device() *Client {
	n := s.serial.Add(1)
	return &Client{URL: s.URL, Header: http.Header{
		"X-Device-Id":     {fmt.Sprintf("test-device-%08d", n)},
		"X-Forwarded-For": {fmt.Sprintf("198.%d.%d.7", 18+n/256%2, n%256)},
		"User-Agent":      {"Mozilla/5.0 (Linux; Android 14; K) AppleWebKit/537.36 (KHTML, like Gecko) Chrome/150.0.0.0 Mobile Safari/537.36"},
	}}
}

// At returns the same device, calling another server.
func (c *Client) At(url string) *Client { return &Client{URL: url, Header: c.Header.Clone()} }

// Response is the school's answer.
type Response struct {
	Status int
	Header http.Header
	Body   []byte
}

// String returns a string at the top level of a JSON answer, or "".
func (r *Response) String(field string) string {
	var object map[string]any
	_ = json.Unmarshal(r.Body, &object) // what is not an object has no fields
	value, _ := object[field].(string)
	return value
}

// Refusal is the error for an answer of 400 or more.
type Refusal struct {
	Call string
	*Response
}

func (r *Refusal) Error() string { return fmt.Sprintf("%s answered %d: %s", r.Call, r.Status, r.Body) }

// Get calls a route.
func (c *Client) Get(path string) (*Response, error) { return c.Do(http.MethodGet, path, nil) }

// Post calls a route.
func (c *Client) Post(path string, body JSON) (*Response, error) {
	encoded, err := json.Marshal(body)
	if err != nil {
		return nil, err
	}
	return c.Do(http.MethodPost, path, bytes.NewReader(encoded), "Content-Type", "application/json")
}

// SignIn posts to a route that signs in, and keeps the token.
func (c *Client) SignIn(path string, body JSON) error {
	response, err := c.Post(path, body)
	if err == nil {
		c.Header.Set("Authorization", "Bearer "+response.String("token"))
	}
	return err
}

// Do makes a request, with more headers in name, value pairs. Redirects are not followed.
func (c *Client) Do(method, path string, body io.Reader, headers ...string) (*Response, error) {
	request, err := http.NewRequest(method, c.URL+strings.TrimPrefix(path, c.URL), body)
	if err != nil {
		return nil, err
	}
	if c.Header != nil {
		request.Header = c.Header.Clone()
	}
	for i := 0; i+1 < len(headers); i += 2 {
		request.Header.Set(headers[i], headers[i+1])
	}
	client := http.Client{
		Transport: transport, Timeout: Patience,
		CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse },
	}
	answer, err := client.Do(request)
	if err != nil {
		return nil, err
	}
	defer answer.Body.Close()
	response := &Response{Status: answer.StatusCode, Header: answer.Header}
	if response.Body, err = io.ReadAll(answer.Body); err != nil {
		return nil, err
	}
	if response.Status >= http.StatusBadRequest {
		return nil, &Refusal{Call: method + " " + path, Response: response}
	}
	return response, nil
}
