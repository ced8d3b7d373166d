package schooltest

import (
	"bytes"
	"cmp"
	"encoding/json"
	"fmt"
	"io"
	"maps"
	"net/http"
	"net/http/cookiejar"
	"net/url"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
)

var transport = &http.Transport{MaxIdleConnsPerHost: 64}

// JSON is a request's body.
type JSON = map[string]any

// Client is one device talking to the school. Its fields may be changed between calls.
type Client struct {
	// DeviceID is sent as X-Device-Id. A browser has none, and a Jar instead.
	DeviceID string
	Jar      http.CookieJar
	// Token is sent as a bearer token.
	Token        string
	RefreshToken string
	UserAgent    string
	// Address is where the client seems to be, by X-Forwarded-For.
	Address string
	Header  http.Header

	school *School
}

// Device returns a new client without cookies, on a network of its own.
func (s *School) Device() *Client {
	n := s.serial.Add(1)
	return &Client{
		school:    s,
		DeviceID:  fmt.Sprintf("test-device-%08d", n),
		UserAgent: fmt.Sprintf("Mozilla/5.0 (Linux; Android 14; K) AppleWebKit/537.36 (KHTML, like Gecko) Chrome/150.0.%d.0 Mobile Safari/537.36", n),
		Address:   fmt.Sprintf("198.%d.%d.7", 18+n/256%2, n%256),
		Header:    http.Header{},
	}
}

// Browser returns a new client with cookies, on a network of its own.
func (s *School) Browser() *Client {
	c := s.Device()
	c.DeviceID = ""
	c.ClearCookies()
	return c
}

// ClearCookies gives the client an empty jar.
func (c *Client) ClearCookies() {
	c.Jar, _ = cookiejar.New(nil) // it fails only on options
}

// Cookies returns the cookies that the client would send.
func (c *Client) Cookies() []*http.Cookie { return c.Jar.Cookies(c.origin()) }

// Copy returns a second client with this one's identity, tokens and cookies.
func (c *Client) Copy() *Client {
	twin := *c
	twin.Header = c.Header.Clone()
	if c.Jar != nil {
		twin.ClearCookies()
		twin.Jar.SetCookies(c.origin(), c.Cookies())
	}
	return &twin
}

func (c *Client) origin() *url.URL {
	origin, err := url.Parse(c.school.URL)
	require.NoError(c.school.T, err)
	return origin
}

// Get calls a route. A path may also be a whole URL.
func (c *Client) Get(path string) *Response { return c.Do(http.MethodGet, path, nil) }

// Post calls a route.
func (c *Client) Post(path string, body any) *Response { return c.Do(http.MethodPost, path, body) }

// Put calls a route.
func (c *Client) Put(path string, body any) *Response { return c.Do(http.MethodPut, path, body) }

// Patch calls a route.
func (c *Client) Patch(path string, body any) *Response { return c.Do(http.MethodPatch, path, body) }

// Delete calls a route.
func (c *Client) Delete(path string, body any) *Response { return c.Do(http.MethodDelete, path, body) }

// Page opens a path as a browser's address bar does. Redirects are not followed.
func (c *Client) Page(path string) *Response {
	return c.Do(http.MethodGet, path, nil, "Accept", "text/html")
}

// SignIn posts to a route that signs in. A client without cookies keeps the tokens.
func (c *Client) SignIn(path string, body any) *Response {
	response := c.Post(path, body)
	if response.Status == http.StatusOK && c.Jar == nil {
		c.Token, c.RefreshToken = response.String("token"), response.String("refreshToken")
	}
	return response
}

// Do makes a request. The body is sent as it is if it is an io.Reader, and
// otherwise as JSON. Headers come in name, value pairs.
func (c *Client) Do(method, path string, body any, headers ...string) *Response {
	t := c.school.T
	t.Helper()
	content, isRaw := body.(io.Reader)
	if body != nil && !isRaw {
		encoded, err := json.Marshal(body)
		require.NoError(t, err)
		content = bytes.NewReader(encoded)
	}
	request, err := http.NewRequestWithContext(t.Context(), method, c.school.URL+strings.TrimPrefix(path, c.school.URL), content)
	require.NoError(t, err)
	maps.Copy(request.Header, c.Header)
	for name, value := range map[string]string{"X-Device-Id": c.DeviceID, "User-Agent": c.UserAgent, "X-Forwarded-For": c.Address} {
		if value != "" {
			request.Header.Set(name, value)
		}
	}
	if c.Token != "" {
		request.Header.Set("Authorization", "Bearer "+c.Token)
	}
	if body != nil && !isRaw {
		request.Header.Set("Content-Type", "application/json")
	}
	for i := 0; i+1 < len(headers); i += 2 {
		request.Header.Set(headers[i], headers[i+1])
	}

	client := http.Client{
		Transport: transport, Jar: c.Jar, Timeout: Patience,
		CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse },
	}
	answer, err := client.Do(request)
	require.NoError(t, err)
	defer answer.Body.Close()
	raw, err := io.ReadAll(answer.Body)
	require.NoError(t, err)
	return &Response{Status: answer.StatusCode, Header: answer.Header, Body: raw, t: t, call: method + " " + path}
}

// Response is the school's answer.
type Response struct {
	Status int
	Header http.Header
	Body   []byte

	t    testing.TB
	call string
}

// OK requires success.
func (r *Response) OK() *Response {
	r.t.Helper()
	require.True(r.t, r.Status/100 == 2, "%s answered %d: %s", r.call, r.Status, r.Body)
	return r
}

// Refused requires a status and an error code.
func (r *Response) Refused(status int, code string) *Response {
	r.t.Helper()
	require.Equal(r.t, fmt.Sprint(status, " ", code), fmt.Sprint(r.Status, " ", r.Code()), "%s answered %s", r.call, r.Body)
	return r
}

// Code returns the error code, or "" if there is none.
func (r *Response) Code() string { return r.String("code") }

// Value returns the JSON value at a path such as "devices.0.id", or nil.
func (r *Response) Value(path string) any {
	var value any
	if json.Unmarshal(r.Body, &value) != nil {
		return nil
	}
	for step := range strings.SplitSeq(path, ".") {
		switch container := value.(type) {
		case map[string]any:
			value = container[step]
		case []any:
			index, err := strconv.Atoi(step)
			if err != nil || index >= len(container) {
				return nil
			}
			value = container[index]
		default:
			return nil
		}
	}
	return value
}

// String returns the string at a path, or "".
func (r *Response) String(path string) string { return at[string](r, path) }

// Bool returns the boolean at a path, or false.
func (r *Response) Bool(path string) bool { return at[bool](r, path) }

// Int returns the number at a path, or 0.
func (r *Response) Int(path string) int { return int(at[float64](r, path)) }

// Len returns the length of the array at a path.
func (r *Response) Len(path string) int { return len(at[[]any](r, path)) }

func at[T any](r *Response, path string) T {
	value, _ := r.Value(path).(T)
	return value
}

// Tally counts responses by their error code, or "OK".
func Tally(responses []*Response) map[string]int {
	tally := map[string]int{}
	for _, response := range responses {
		outcome := "OK"
		if response.Status/100 != 2 {
			outcome = cmp.Or(response.Code(), strconv.Itoa(response.Status))
		}
		tally[outcome]++
	}
	return tally
}
