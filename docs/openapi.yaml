openapi: 3.0.3
info:
  title: Darsxona
  version: "1"
  description: |
    JSON is camelCase, ids are strings and times are RFC 3339. A body may have 64 KB. Messages follow Accept-Language.

    A browser is known by HttpOnly cookies, and its requests must come from the school's own origin. Any other client
    sends X-Device-Id (16 to 128 random characters) with every call, and its token as a bearer or in X-Session-Token.
    A token works only with the device that it was issued to. A sign-in with neither is a new browser, and gets the cookie.

    The routes under /api/admin serve the back office's own pages, and are not described here.

    | Status | Code | Also carries |
    |---|---|---|
    | 400, 413 | INVALID_INPUT, TOO_LARGE | fields; limit |
    | 401 | INVALID_CREDENTIALS, AUTH_DATA_EXPIRED, AUTH_DATA_REPLAYED, SESSION_TOKEN_MISSING | |
    | 401 | SESSION_EXPIRED | action FORCE_LOGOUT, and reason. The reason token_expired asks only for a refresh. |
    | 401 | SESSION_EXPIRED_AGE | action REQUIRE_OTP |
    | 401 | REVERIFY_REQUIRED | The members of Prompt |
    | 403 | DEVICE_LIMIT_REACHED, DEVICE_OVER_LIMIT | action SHOW_DEVICE_MANAGER, devices, maxDevices, canUpgrade, ticket |
    | 403 | ACCOUNT_BLOCKED, ACCOUNT_SUSPENDED, DEVICE_BLOCKED | until or canRestore, where they apply |
    | 403 | TOO_MANY_ATTEMPTS | retryAfter, in seconds |
    | 403 | STEP_UP_REQUIRED, WRONG_SCOPE, WRONG_ACCOUNT, NO_ACCESS, PLAYBACK_EXPIRED, PROFILE_REQUIRED, TELEGRAM_REQUIRED, CROSS_ORIGIN | |
    | 404 | INVALID_CODE, NOT_FOUND | |
    | 409 | ALREADY_REGISTERED, DUPLICATE_TELEGRAM_LINK, DUPLICATE_GOOGLE_LINK, TELEGRAM_NOT_LINKED, LAST_WAY_IN, CONTACT_IN_USE, CONFIRM_SWITCH, ALREADY_OWNED, NOT_RENEWING | |
    | 429 | RATE_LIMITED, QUOTA_EXCEEDED | retryAfter, and the Retry-After header |
    | 500, 503, 507 | INTERNAL, UNAVAILABLE, DISK_FULL | |
tags:
  - { name: Sign-in }
  - { name: Account, description: The shop and panel scopes. }
  - { name: Shop, description: The shop and panel scopes. Nothing here names a lesson. }
  - { name: Panel, description: "The panel scope, with access to the course." }
  - { name: Media, description: "Each request checks the live session, its device and its access." }
  - { name: Providers, description: "Others' own protocols. See payments.md." }
  - { name: Health }
security:
  - { bearer: [], device: [] }
  - { cookie: [] }

paths:
  /api/auth/telegram:
    post:
      tags: [Sign-in]
      summary: Sign in with Telegram
      security: []
      requestBody:
        content:
          application/json:
            schema:
              type: object
              properties:
                initData: { type: string, description: From the Mini App. Gives the shop scope. }
                id: { type: integer, description: With hash and the other fields of the Login Widget. Gives the panel scope. }
                hash: { type: string }
                auth_date: { type: integer }
                restore: { type: boolean, description: Brings back a deleted account. }
                device: { $ref: "#/components/schemas/Hints" }
      responses:
        "200": { $ref: "#/components/responses/SignIn" }
        default: { $ref: "#/components/responses/Refusal" }
  /auth/telegram:
    post:
      tags: [Sign-in]
      summary: Sign in with Telegram
      security: []
      requestBody:
        content:
          application/json:
            schema:
              type: object
              properties:
                initData: { type: string, description: From the Mini App. Gives the shop scope. }
                id: { type: integer, description: With hash and the other fields of the Login Widget. Gives the panel scope. }
                hash: { type: string }
                auth_date: { type: integer }
                restore: { type: boolean, description: Brings back a deleted account. }
                device: { $ref: "#/components/schemas/Hints" }
      responses:
        "200": { $ref: "#/components/responses/SignIn" }
        default: { $ref: "#/components/responses/Refusal" }
  /api/auth/register:
    post:
      tags: [Sign-in]
      summary: Sign up with a password
      security: []
      requestBody:
        content:
          application/json:
            schema:
              type: object
              required: [password]
              properties:
                phone: { type: string }
                email: { type: string }
                password: { type: string }
                firstName: { type: string }
                lastName: { type: string }
                initData: { type: string, description: "Completes that Telegram account instead, in the shop scope." }
                device: { $ref: "#/components/schemas/Hints" }
      responses:
        "200": { $ref: "#/components/responses/SignIn" }
        default: { $ref: "#/components/responses/Refusal" }
  /api/auth/register/enhanced:
    post:
      tags: [Sign-in]
      summary: Sign up with a password
      security: []
      requestBody:
        content:
          application/json:
            schema:
              type: object
              required: [password]
              properties:
                phone: { type: string }
                email: { type: string }
                password: { type: string }
                firstName: { type: string }
                lastName: { type: string }
                initData: { type: string, description: "Completes that Telegram account instead, in the shop scope." }
                device: { $ref: "#/components/schemas/Hints" }
      responses:
        "200": { $ref: "#/components/responses/SignIn" }
        default: { $ref: "#/components/responses/Refusal" }
  /api/auth/login:
    post:
      tags: [Sign-in]
      summary: Sign in with a password
      security: []
      requestBody:
        content:
          application/json:
            schema:
              type: object
              required: [login, password]
              properties:
                login: { type: string, description: A phone or an e-mail. }
                password: { type: string }
                restore: { type: boolean, description: Brings back a deleted account. }
                device: { $ref: "#/components/schemas/Hints" }
      responses:
        "200": { $ref: "#/components/responses/SignIn" }
        default: { $ref: "#/components/responses/Refusal" }
  /api/auth/handoff:
    post:
      tags: [Sign-in]
      summary: Spend a handoff link. A new device gets REVERIFY_REQUIRED
      security: []
      requestBody:
        content:
          application/json:
            schema:
              type: object
              required: [token]
              properties:
                token: { type: string }
                switch: { type: boolean, description: Answers CONFIRM_SWITCH. }
                device: { $ref: "#/components/schemas/Hints" }
      responses:
        "200": { $ref: "#/components/responses/SignIn" }
        default: { $ref: "#/components/responses/Refusal" }
  /api/auth/reverify:
    post:
      tags: [Sign-in]
      summary: Answer REVERIFY_REQUIRED
      security: []
      requestBody:
        content:
          application/json:
            schema:
              type: object
              required: [requestId]
              properties:
                requestId: { type: string }
                code: { type: string }
                password: { type: string }
                device: { $ref: "#/components/schemas/Hints" }
      responses:
        "200": { $ref: "#/components/responses/SignIn" }
        default: { $ref: "#/components/responses/Refusal" }
  /api/auth/reverify/resend:
    post:
      tags: [Sign-in]
      summary: Send a new code
      security: []
      requestBody:
        content:
          application/json:
            schema:
              type: object
              required: [requestId]
              properties:
                requestId: { type: string }
      responses:
        "200":
          description: OK
          content:
            application/json:
              schema: { $ref: "#/components/schemas/Prompt" }
        default: { $ref: "#/components/responses/Refusal" }
  /api/auth/devices/replace:
    post:
      tags: [Sign-in]
      summary: Answer a device limit by removing one
      security: []
      requestBody:
        content:
          application/json:
            schema:
              type: object
              required: [ticket, deviceId]
              properties:
                ticket: { type: string }
                deviceId: { type: string }
                device: { $ref: "#/components/schemas/Hints" }
      responses:
        "200": { $ref: "#/components/responses/SignIn" }
        default: { $ref: "#/components/responses/Refusal" }
  /auth/{provider}/start:
    parameters:
      - { name: provider, in: path, required: true, schema: { type: string } }
    get:
      tags: [Sign-in]
      summary: Leave for Google or Telegram (OpenID Connect)
      security: []
      parameters:
        - { name: next, in: query, schema: { type: string } }
      responses:
        "303": { description: A redirect }
        default: { $ref: "#/components/responses/Refusal" }
  /auth/{provider}/callback:
    parameters:
      - { name: provider, in: path, required: true, schema: { type: string } }
    get:
      tags: [Sign-in]
      summary: Come back from the provider
      security: []
      parameters:
        - { name: state, in: query, schema: { type: string } }
        - { name: code, in: query, schema: { type: string } }
      responses:
        "303": { description: A redirect }
        default: { $ref: "#/components/responses/Refusal" }
  /api/auth/external:
    post:
      tags: [Sign-in]
      summary: Finish the sign-in that a callback left in a cookie
      security: []
      requestBody:
        content:
          application/json:
            schema:
              type: object
              properties:
                restore: { type: boolean, description: Brings back a deleted account. }
                device: { $ref: "#/components/schemas/Hints" }
      responses:
        "200": { $ref: "#/components/responses/SignIn" }
        default: { $ref: "#/components/responses/Refusal" }
  /api/auth/refresh:
    post:
      tags: [Sign-in]
      summary: Rotate the tokens
      security: []
      requestBody:
        content:
          application/json:
            schema:
              type: object
              properties:
                refreshToken: { type: string, description: A browser's cookie is used without it. }
      responses:
        "200": { $ref: "#/components/responses/SignIn" }
        default: { $ref: "#/components/responses/Refusal" }
  /api/auth/logout:
    post:
      tags: [Sign-in]
      summary: "End the session, if there is one"
      security: []
      responses:
        "204": { description: Done }
        default: { $ref: "#/components/responses/Refusal" }
  /api/auth/password/forgot:
    post:
      tags: [Sign-in]
      summary: Start a reset. Every phone gets the same answer
      security: []
      requestBody:
        content:
          application/json:
            schema:
              type: object
              required: [phone]
              properties:
                phone: { type: string }
      responses:
        "200":
          description: OK
          content:
            application/json:
              schema:
                type: object
                additionalProperties: false
                required: [requestId, botUrl, message]
                properties:
                  requestId: { type: string }
                  botUrl: { type: string }
                  message: { type: string }
        default: { $ref: "#/components/responses/Refusal" }
  /api/auth/password/reset:
    post:
      tags: [Sign-in]
      summary: Set a new password and end every session
      security: []
      requestBody:
        content:
          application/json:
            schema:
              type: object
              required: [requestId, code, password]
              properties:
                requestId: { type: string }
                code: { type: string }
                password: { type: string }
      responses:
        "200":
          description: OK
          content:
            application/json:
              schema:
                type: object
                additionalProperties: false
                required: [message]
                properties:
                  message: { type: string }
        default: { $ref: "#/components/responses/Refusal" }
  /api/auth/session:
    get:
      tags: [Account]
      summary: The session and its user
      responses:
        "200":
          description: OK
          content:
            application/json:
              schema:
                type: object
                additionalProperties: false
                required: [session, scope, user, hasFreeTierAccess]
                properties:
                  session: { $ref: "#/components/schemas/Session" }
                  scope: { $ref: "#/components/schemas/Scope" }
                  user: { $ref: "#/components/schemas/User" }
                  hasFreeTierAccess: { type: boolean }
        default: { $ref: "#/components/responses/Refusal" }
  /api/auth/step-up:
    post:
      tags: [Account]
      summary: Answer STEP_UP_REQUIRED by asking for a challenge
      parameters:
        - { name: scope, in: query, schema: { type: string } }
      responses:
        "200":
          description: OK
          content:
            application/json:
              schema: { $ref: "#/components/schemas/Prompt" }
        default: { $ref: "#/components/responses/Refusal" }
  /api/auth/step-up/verify:
    post:
      tags: [Account]
      summary: "Confirm with the code, or without Telegram the password"
      parameters:
        - { name: scope, in: query, schema: { type: string } }
      requestBody:
        content:
          application/json:
            schema:
              type: object
              required: [requestId]
              properties:
                requestId: { type: string }
                code: { type: string }
                password: { type: string }
      responses:
        "200":
          description: OK
          content:
            application/json:
              schema:
                type: object
                additionalProperties: false
                required: [validForSeconds]
                properties:
                  validForSeconds: { type: integer }
        default: { $ref: "#/components/responses/Refusal" }
  /api/auth/devices:
    get:
      tags: [Account]
      summary: Current devices
      responses:
        "200":
          description: OK
          content:
            application/json:
              schema:
                type: object
                additionalProperties: false
                required: [devices, maxDevices, unlimited, canUpgrade]
                properties:
                  devices: { type: array, items: { $ref: "#/components/schemas/Device" } }
                  maxDevices: { type: integer }
                  unlimited: { type: boolean }
                  canUpgrade: { type: boolean }
        default: { $ref: "#/components/responses/Refusal" }
  /api/auth/devices/{id}:
    parameters:
      - { name: id, in: path, required: true, schema: { type: string } }
    delete:
      tags: [Account]
      summary: Remove a device and end its session
      responses:
        "204": { description: Done }
        default: { $ref: "#/components/responses/Refusal" }
  /api/auth/account:
    get:
      tags: [Account]
      summary: The account and its recent security events
      responses:
        "200":
          description: OK
          content:
            application/json:
              schema:
                type: object
                additionalProperties: false
                required: [user, events, canVerifyEmail, canLinkGoogle]
                properties:
                  user: { $ref: "#/components/schemas/User" }
                  events: { type: array, items: { $ref: "#/components/schemas/SecurityEvent" } }
                  canVerifyEmail: { type: boolean }
                  canLinkGoogle: { type: boolean }
        default: { $ref: "#/components/responses/Refusal" }
    patch:
      tags: [Account]
      summary: "Edit the account. A phone, e-mail or password needs step-up"
      requestBody:
        content:
          application/json:
            schema:
              type: object
              properties:
                firstName: { type: string }
                lastName: { type: string }
                address: { type: string }
                language: { $ref: "#/components/schemas/Language" }
                currency: { type: string, enum: [UZS, XTR] }
                phone: { type: string, description: Only while none is proven. }
                email: { type: string }
                password: { type: string }
      responses:
        "200":
          description: OK
          content:
            application/json:
              schema:
                type: object
                additionalProperties: false
                required: [user, pendingEmail, requiresEmailVerification]
                properties:
                  user: { $ref: "#/components/schemas/User" }
                  pendingEmail: { type: string, nullable: true }
                  requiresEmailVerification: { type: boolean }
        default: { $ref: "#/components/responses/Refusal" }
    delete:
      tags: [Account]
      summary: "Delete the account, restorably. Needs step-up"
      requestBody:
        content:
          application/json:
            schema:
              type: object
              properties:
                reason: { type: string }
      responses:
        "200":
          description: OK
          content:
            application/json:
              schema:
                type: object
                additionalProperties: false
                required: [deleted, flagged]
                properties:
                  deleted: { type: boolean }
                  flagged: { type: boolean }
        default: { $ref: "#/components/responses/Refusal" }
  /api/auth/account/export:
    get:
      tags: [Account]
      summary: All of the learner's data. Needs step-up
      responses:
        "200":
          description: OK
          content:
            application/json:
              schema: { type: object }
        default: { $ref: "#/components/responses/Refusal" }
  /api/auth/account/history:
    post:
      tags: [Account]
      summary: "Own deletions, by token or by initData"
      security: [{}, { bearer: [], device: [] }, { cookie: [] }]
      requestBody:
        content:
          application/json:
            schema:
              type: object
              properties:
                initData: { type: string }
      responses:
        "200":
          description: OK
          content:
            application/json:
              schema:
                type: object
                additionalProperties: false
                required: [firstRegisteredAt, deletionCount, accountRecreationCount, deletions, flagged, nextDeletionFlags, canRestore]
                properties:
                  firstRegisteredAt: { type: string, format: date-time, nullable: true }
                  deletionCount: { type: integer }
                  accountRecreationCount: { type: integer }
                  deletions: { type: array, items: { $ref: "#/components/schemas/Deletion" } }
                  flagged: { type: boolean }
                  nextDeletionFlags: { type: boolean }
                  canRestore: { type: boolean }
        default: { $ref: "#/components/responses/Refusal" }
  /api/auth/contact:
    post:
      tags: [Account]
      summary: Prove a phone with the signed answer of requestContact
      requestBody:
        content:
          application/json:
            schema:
              type: object
              required: [response]
              properties:
                response: { type: string }
                force: { type: boolean, description: Takes it although it is another account's only login. }
      responses:
        "200":
          description: OK
          content:
            application/json:
              schema:
                type: object
                additionalProperties: false
                required: [outcome]
                properties:
                  outcome: { type: string, enum: [proven, codeSent] }
        default: { $ref: "#/components/responses/Refusal" }
  /api/auth/send-phone-otp:
    post:
      tags: [Account]
      summary: "Have the bot ask for a new phone's contact, and then send a code"
      requestBody:
        content:
          application/json:
            schema:
              type: object
              required: [phone]
              properties:
                phone: { type: string }
      responses:
        "200":
          description: OK
          content:
            application/json:
              schema: { $ref: "#/components/schemas/Prompt" }
        default: { $ref: "#/components/responses/Refusal" }
  /api/auth/verify-phone-otp:
    post:
      tags: [Account]
      summary: Finish changing the phone
      requestBody:
        content:
          application/json:
            schema:
              type: object
              required: [requestId, code]
              properties:
                requestId: { type: string }
                code: { type: string }
                force: { type: boolean, description: Takes it although it is another account's only login. }
      responses:
        "200":
          description: OK
          content:
            application/json:
              schema:
                type: object
                additionalProperties: false
                required: [user]
                properties:
                  user: { $ref: "#/components/schemas/User" }
        default: { $ref: "#/components/responses/Refusal" }
  /api/auth/verify-email:
    get:
      tags: [Account]
      summary: The page that confirms an e-mail. Opening it changes nothing
      security: []
      parameters:
        - { name: token, in: query, schema: { type: string } }
      responses:
        "200": { description: OK, content: { text/html: {} } }
        default: { $ref: "#/components/responses/Refusal" }
    post:
      tags: [Account]
      summary: Confirm an e-mail
      requestBody:
        content:
          application/json:
            schema:
              type: object
              required: [token]
              properties:
                token: { type: string }
                force: { type: boolean, description: Takes it although it is another account's only login. }
      responses:
        "200":
          description: OK
          content:
            application/json:
              schema:
                type: object
                additionalProperties: false
                required: [user]
                properties:
                  user: { $ref: "#/components/schemas/User" }
        default: { $ref: "#/components/responses/Refusal" }
  /api/auth/verify-email/resend:
    post:
      tags: [Account]
      summary: Send a new link
      responses:
        "204": { description: Done }
        default: { $ref: "#/components/responses/Refusal" }
  /api/auth/google:
    post:
      tags: [Account]
      summary: Start linking Google. Needs step-up
      responses:
        "200":
          description: OK
          content:
            application/json:
              schema:
                type: object
                additionalProperties: false
                required: [url]
                properties:
                  url: { type: string }
        default: { $ref: "#/components/responses/Refusal" }
    delete:
      tags: [Account]
      summary: Unlink Google. Needs step-up
      responses:
        "204": { description: Done }
        default: { $ref: "#/components/responses/Refusal" }
  /api/telegram-users/verification-code:
    post:
      tags: [Account]
      summary: A code that links Telegram. Needs step-up
      responses:
        "200":
          description: OK
          content:
            application/json:
              schema:
                type: object
                additionalProperties: false
                required: [code, expiresAt, expiresInMinutes, botUrl]
                properties:
                  code: { type: string }
                  expiresAt: { type: string, format: date-time }
                  expiresInMinutes: { type: integer }
                  botUrl: { type: string }
        default: { $ref: "#/components/responses/Refusal" }
  /api/telegram-users/link:
    post:
      tags: [Account]
      summary: "Link the signer of initData to the account of a code, or of a login and password"
      security: []
      requestBody:
        content:
          application/json:
            schema:
              type: object
              required: [initData]
              properties:
                initData: { type: string }
                code: { type: string }
                restore: { type: boolean, description: "With a login, brings back a deleted account." }
                login: { type: string }
                password: { type: string }
      responses:
        "200":
          description: OK
          content:
            application/json:
              schema:
                type: object
                additionalProperties: false
                required: [user]
                properties:
                  user: { $ref: "#/components/schemas/User" }
        default: { $ref: "#/components/responses/Refusal" }
    delete:
      tags: [Account]
      summary: Unlink Telegram. Needs step-up
      responses:
        "204": { description: Done }
        default: { $ref: "#/components/responses/Refusal" }
  /api/shop/courses:
    get:
      tags: [Shop]
      summary: The catalogue
      security: []
      responses:
        "200":
          description: OK
          content:
            application/json:
              schema:
                type: object
                additionalProperties: false
                required: [courses]
                properties:
                  courses: { type: array, items: { $ref: "#/components/schemas/Course" } }
        default: { $ref: "#/components/responses/Refusal" }
  /api/shop/courses/{id}:
    parameters:
      - { name: id, in: path, required: true, schema: { type: string } }
    get:
      tags: [Shop]
      summary: "A course, by id or slug"
      security: []
      responses:
        "200":
          description: OK
          content:
            application/json:
              schema: { $ref: "#/components/schemas/Course" }
        default: { $ref: "#/components/responses/Refusal" }
  /api/shop/plans:
    get:
      tags: [Shop]
      summary: The plans
      security: []
      responses:
        "200":
          description: OK
          content:
            application/json:
              schema:
                type: object
                additionalProperties: false
                required: [plans]
                properties:
                  plans: { type: array, items: { $ref: "#/components/schemas/Plan" } }
        default: { $ref: "#/components/responses/Refusal" }
  /api/shop/terms:
    get:
      tags: [Shop]
      summary: The terms
      security: []
      responses:
        "200":
          description: OK
          content:
            application/json:
              schema:
                type: object
                additionalProperties: false
                required: [text, fairUse, notice]
                properties:
                  text: { type: string }
                  fairUse: { type: array, items: { type: string } }
                  notice: { type: string }
        default: { $ref: "#/components/responses/Refusal" }
  /api/shop/me:
    get:
      tags: [Shop]
      summary: What the learner holds
      responses:
        "200":
          description: OK
          content:
            application/json:
              schema:
                type: object
                additionalProperties: false
                required: [tier, courses, subscriptions, language, currency, hasTelegram, botCanWrite, profileComplete, profileRequired]
                properties:
                  tier: { $ref: "#/components/schemas/Tier" }
                  courses: { type: array, items: { $ref: "#/components/schemas/Course" } }
                  subscriptions: { type: array, items: { $ref: "#/components/schemas/Subscription" } }
                  language: { $ref: "#/components/schemas/Language" }
                  currency: { type: string }
                  hasTelegram: { type: boolean }
                  botCanWrite: { type: boolean }
                  profileComplete: { type: boolean }
                  profileRequired: { type: boolean }
        default: { $ref: "#/components/responses/Refusal" }
  /api/shop/handoff:
    post:
      tags: [Shop]
      summary: A link into the panel
      requestBody:
        content:
          application/json:
            schema:
              type: object
              properties:
                courseId: { type: string }
      responses:
        "200":
          description: OK
          content:
            application/json:
              schema:
                type: object
                additionalProperties: false
                required: [url, expiresIn]
                properties:
                  url: { type: string }
                  expiresIn: { type: integer }
        default: { $ref: "#/components/responses/Refusal" }
  /api/shop/quote:
    post:
      tags: [Shop]
      summary: "Price a course or plan, reserving nothing"
      requestBody:
        content:
          application/json:
            schema:
              type: object
              properties:
                courseId: { type: string }
                planId: { type: string }
                provider: { type: string, enum: [stars, payme, click] }
                promoCode: { type: string }
      responses:
        "200":
          description: OK
          content:
            application/json:
              schema: { $ref: "#/components/schemas/Quote" }
        default: { $ref: "#/components/responses/Refusal" }
  /api/shop/orders:
    post:
      tags: [Shop]
      summary: Place an order. The shop scope may use only Stars
      requestBody:
        content:
          application/json:
            schema:
              type: object
              properties:
                courseId: { type: string }
                planId: { type: string }
                provider: { type: string, enum: [stars, payme, click] }
                promoCode: { type: string }
                acceptTerms: { type: boolean }
      responses:
        "200":
          description: OK
          content:
            application/json:
              schema: { $ref: "#/components/schemas/Order" }
        default: { $ref: "#/components/responses/Refusal" }
  /api/shop/orders/{id}:
    parameters:
      - { name: id, in: path, required: true, schema: { type: string } }
    get:
      tags: [Shop]
      summary: One of the learner's orders
      responses:
        "200":
          description: OK
          content:
            application/json:
              schema: { $ref: "#/components/schemas/Order" }
        default: { $ref: "#/components/responses/Refusal" }
  /api/shop/payments:
    get:
      tags: [Shop]
      summary: The learner's payments
      responses:
        "200":
          description: OK
          content:
            application/json:
              schema:
                type: object
                additionalProperties: false
                required: [payments]
                properties:
                  payments: { type: array, items: { $ref: "#/components/schemas/Payment" } }
        default: { $ref: "#/components/responses/Refusal" }
  /api/shop/subscriptions/{planId}/cancel:
    parameters:
      - { name: planId, in: path, required: true, description: The plan's id or slug, schema: { type: string } }
    post:
      tags: [Shop]
      summary: Stop a subscription from renewing
      responses:
        "204": { description: Done }
        default: { $ref: "#/components/responses/Refusal" }
  /api/shop/assistant:
    get:
      tags: [Shop]
      summary: The chat so far
      responses:
        "200":
          description: OK
          content:
            application/json:
              schema:
                type: object
                additionalProperties: false
                required: [messages, remaining, byStaff]
                properties:
                  messages: { type: array, items: { $ref: "#/components/schemas/ChatMessage" } }
                  remaining: { type: integer }
                  byStaff: { type: boolean }
        default: { $ref: "#/components/responses/Refusal" }
    post:
      tags: [Shop]
      summary: Ask the assistant
      requestBody:
        content:
          application/json:
            schema:
              type: object
              required: [message]
              properties:
                message: { type: string }
      responses:
        "200":
          description: OK
          content:
            application/json:
              schema:
                type: object
                additionalProperties: false
                required: [reply, remaining]
                properties:
                  reply: { type: string, nullable: true, description: Null when the question has gone to staff. }
                  remaining: { type: integer }
        default: { $ref: "#/components/responses/Refusal" }
  /api/shop/checkin:
    get:
      tags: [Shop]
      summary: "A month of check-ins, as in month=2027-03"
      parameters:
        - { name: month, in: query, schema: { type: string } }
      responses:
        "200":
          description: OK
          content:
            application/json:
              schema: { $ref: "#/components/schemas/Diary" }
        default: { $ref: "#/components/responses/Refusal" }
    post:
      tags: [Shop]
      summary: Check in for today
      requestBody:
        content:
          application/json:
            schema:
              type: object
              properties:
                mood: { type: string, enum: [bad, low, okay, good, great] }
                note: { type: string }
      responses:
        "200":
          description: OK
          content:
            application/json:
              schema: { $ref: "#/components/schemas/Diary" }
        default: { $ref: "#/components/responses/Refusal" }
  /api/shop/checkin/reminder:
    put:
      tags: [Shop]
      summary: Turn the reminder on or off
      requestBody:
        content:
          application/json:
            schema:
              type: object
              required: [enabled]
              properties:
                enabled: { type: boolean }
      responses:
        "204": { description: Done }
        default: { $ref: "#/components/responses/Refusal" }
  /api/learn/courses:
    get:
      tags: [Panel]
      summary: The learner's courses
      responses:
        "200":
          description: OK
          content:
            application/json:
              schema:
                type: object
                additionalProperties: false
                required: [courses]
                properties:
                  courses: { type: array, items: { $ref: "#/components/schemas/Outline" } }
        default: { $ref: "#/components/responses/Refusal" }
  /api/learn/courses/{id}:
    parameters:
      - { name: id, in: path, required: true, schema: { type: string } }
    get:
      tags: [Panel]
      summary: Modules and lessons
      responses:
        "200":
          description: OK
          content:
            application/json:
              schema: { $ref: "#/components/schemas/Outline" }
        default: { $ref: "#/components/responses/Refusal" }
  /api/learn/dashboard:
    get:
      tags: [Panel]
      summary: The learner's figures
      responses:
        "200":
          description: OK
          content:
            application/json:
              schema:
                type: object
                additionalProperties: false
                required: [days, weekMinutes, totalMinutes, lessonsDone, streak, courses]
                properties:
                  days: { type: array, items: { $ref: "#/components/schemas/StudyDay" } }
                  weekMinutes: { type: integer }
                  totalMinutes: { type: integer }
                  lessonsDone: { type: integer }
                  streak: { type: integer }
                  courses: { type: array, items: { $ref: "#/components/schemas/Outline" } }
        default: { $ref: "#/components/responses/Refusal" }
  /api/learn/lessons/{id}:
    parameters:
      - { name: id, in: path, required: true, schema: { type: string } }
    get:
      tags: [Panel]
      summary: "Notes, attachments and the first page of comments"
      responses:
        "200":
          description: OK
          content:
            application/json:
              schema:
                type: object
                additionalProperties: false
                required: [id, courseId, title, notesHtml, attachments, likes, liked, favourite, discussion]
                properties:
                  id: { type: string }
                  courseId: { type: string }
                  title: { type: string }
                  notesHtml: { type: string }
                  attachments: { type: array, items: { $ref: "#/components/schemas/Attachment" } }
                  likes: { type: integer }
                  liked: { type: boolean }
                  favourite: { type: boolean }
                  discussion: { $ref: "#/components/schemas/Discussion" }
        default: { $ref: "#/components/responses/Refusal" }
  /api/learn/lessons/{id}/play:
    parameters:
      - { name: id, in: path, required: true, schema: { type: string } }
    post:
      tags: [Panel]
      summary: Start playback
      responses:
        "200":
          description: OK
          content:
            application/json:
              schema:
                type: object
                additionalProperties: false
                required: [playlistUrl, position, watermark]
                properties:
                  playlistUrl: { type: string }
                  position: { type: number }
                  watermark: { type: string }
        default: { $ref: "#/components/responses/Refusal" }
  /api/learn/lessons/{id}/progress:
    parameters:
      - { name: id, in: path, required: true, schema: { type: string } }
    put:
      tags: [Panel]
      summary: Save the position
      requestBody:
        content:
          application/json:
            schema:
              type: object
              required: [position]
              properties:
                position: { type: number, description: Seconds. }
                played: { type: array, items: { type: array, items: { type: number } }, description: "The spans really watched, as from and to." }
      responses:
        "200":
          description: OK
          content:
            application/json:
              schema:
                type: object
                additionalProperties: false
                required: [position, percent, completed]
                properties:
                  position: { type: number }
                  percent: { type: integer }
                  completed: { type: boolean }
        default: { $ref: "#/components/responses/Refusal" }
  /api/learn/lessons/{id}/like:
    parameters:
      - { name: id, in: path, required: true, schema: { type: string } }
    put:
      tags: [Panel]
      summary: Like a lesson
      responses:
        "204": { description: Done }
        default: { $ref: "#/components/responses/Refusal" }
    delete:
      tags: [Panel]
      summary: Take the like back
      responses:
        "204": { description: Done }
        default: { $ref: "#/components/responses/Refusal" }
  /api/learn/lessons/{id}/favourite:
    parameters:
      - { name: id, in: path, required: true, schema: { type: string } }
    put:
      tags: [Panel]
      summary: Add to favourites
      responses:
        "204": { description: Done }
        default: { $ref: "#/components/responses/Refusal" }
    delete:
      tags: [Panel]
      summary: Remove from favourites
      responses:
        "204": { description: Done }
        default: { $ref: "#/components/responses/Refusal" }
  /api/learn/lessons/{id}/comments:
    parameters:
      - { name: id, in: path, required: true, schema: { type: string } }
    get:
      tags: [Panel]
      summary: A page of comments
      parameters:
        - { name: cursor, in: query, schema: { type: string } }
      responses:
        "200":
          description: OK
          content:
            application/json:
              schema: { $ref: "#/components/schemas/Discussion" }
        default: { $ref: "#/components/responses/Refusal" }
    post:
      tags: [Panel]
      summary: "Comment or reply, in up to 4,000 characters"
      requestBody:
        content:
          application/json:
            schema:
              type: object
              required: [text]
              properties:
                text: { type: string }
                parentId: { type: string }
      responses:
        "201":
          description: OK
          content:
            application/json:
              schema: { $ref: "#/components/schemas/Comment" }
        default: { $ref: "#/components/responses/Refusal" }
  /api/learn/comments/{id}:
    parameters:
      - { name: id, in: path, required: true, schema: { type: string } }
    delete:
      tags: [Panel]
      summary: Take back one's own comment
      responses:
        "204": { description: Done }
        default: { $ref: "#/components/responses/Refusal" }
  /api/learn/comments/{id}/like:
    parameters:
      - { name: id, in: path, required: true, schema: { type: string } }
    put:
      tags: [Panel]
      summary: Like a comment
      responses:
        "204": { description: Done }
        default: { $ref: "#/components/responses/Refusal" }
    delete:
      tags: [Panel]
      summary: Take the like back
      responses:
        "204": { description: Done }
        default: { $ref: "#/components/responses/Refusal" }
  /attachments/{id}:
    parameters:
      - { name: id, in: path, required: true, schema: { type: string } }
    get:
      tags: [Media]
      summary: Download an attachment
      responses:
        "200": { description: OK, content: { application/octet-stream: {} } }
        default: { $ref: "#/components/responses/Refusal" }
  /media/{token}/master.m3u8:
    parameters:
      - { name: token, in: path, required: true, schema: { type: string } }
    get:
      tags: [Media]
      summary: The playlistUrl from play
      responses:
        "200": { description: OK, content: { application/vnd.apple.mpegurl: {} } }
        default: { $ref: "#/components/responses/Refusal" }
  /media/{token}/{rendition}/index.m3u8:
    parameters:
      - { name: token, in: path, required: true, schema: { type: string } }
      - { name: rendition, in: path, required: true, schema: { type: string } }
    get:
      tags: [Media]
      summary: One rendition's playlist
      responses:
        "200": { description: OK, content: { application/vnd.apple.mpegurl: {} } }
        default: { $ref: "#/components/responses/Refusal" }
  /media/{token}/key:
    parameters:
      - { name: token, in: path, required: true, schema: { type: string } }
    get:
      tags: [Media]
      summary: The AES-128 key
      responses:
        "200": { description: OK, content: { application/octet-stream: {} } }
        default: { $ref: "#/components/responses/Refusal" }
  /media/{token}/{rendition}/{segment}:
    parameters:
      - { name: token, in: path, required: true, schema: { type: string } }
      - { name: rendition, in: path, required: true, schema: { type: string } }
      - { name: segment, in: path, required: true, schema: { type: string } }
    get:
      tags: [Media]
      summary: An encrypted segment
      responses:
        "200": { description: OK, content: { video/mp2t: {} } }
        default: { $ref: "#/components/responses/Refusal" }
  /pay/payme:
    post:
      tags: [Providers]
      summary: Payme's Merchant API
      security: []
      responses:
        "200":
          description: OK
          content:
            application/json:
              schema: { type: object }
        default: { $ref: "#/components/responses/Refusal" }
    get:
      tags: [Providers]
      summary: Answers in Payme's own words that it must be a POST
      security: []
      responses:
        "200":
          description: OK
          content:
            application/json:
              schema: { type: object }
        default: { $ref: "#/components/responses/Refusal" }
  /pay/click/prepare:
    post:
      tags: [Providers]
      summary: Click's Prepare
      security: []
      responses:
        "200":
          description: OK
          content:
            application/json:
              schema: { type: object }
        default: { $ref: "#/components/responses/Refusal" }
  /pay/click/complete:
    post:
      tags: [Providers]
      summary: Click's Complete
      security: []
      responses:
        "200":
          description: OK
          content:
            application/json:
              schema: { type: object }
        default: { $ref: "#/components/responses/Refusal" }
  /telegram/webhook:
    post:
      tags: [Providers]
      summary: "Telegram's updates, in webhook mode, with its secret header"
      security: []
      responses:
        "200": { description: OK, content: { text/plain: {} } }
        default: { $ref: "#/components/responses/Refusal" }
  /healthz:
    get:
      tags: [Health]
      summary: The process is up
      security: []
      responses:
        "200": { description: OK, content: { text/plain: {} } }
        default: { $ref: "#/components/responses/Refusal" }
  /readyz:
    get:
      tags: [Health]
      summary: The database answers. Otherwise 503
      security: []
      responses:
        "200": { description: OK, content: { text/plain: {} } }
        default: { $ref: "#/components/responses/Refusal" }

components:
  securitySchemes:
    bearer: { type: http, scheme: bearer, bearerFormat: JWT }
    device: { type: apiKey, in: header, name: X-Device-Id }
    cookie: { type: apiKey, in: cookie, name: __Host-dx_panel }
  responses:
    SignIn:
      description: Signed in
      content:
        application/json:
          schema: { $ref: "#/components/schemas/SignIn" }
    Refusal:
      description: A refusal. The codes are listed at the top.
      content:
        application/json:
          schema: { $ref: "#/components/schemas/Error" }
  schemas:
    Error:
      type: object
      required: [code, message]
      properties:
        code: { type: string }
        message: { type: string }
        action: { type: string }
        fields: { type: object, additionalProperties: { type: string } }
    Hints:
      type: object
      additionalProperties: false
      properties:
        screen: { type: string }
        timezone: { type: string }
        platform: { type: string }
    Tier: { type: string, enum: [free, pro, ultra] }
    Scope: { type: string, enum: [shop, panel, staff] }
    Language: { type: string, enum: [uz, ru, en] }
    User:
      type: object
      additionalProperties: false
      required: [id, username, firstName, lastName, phone, email, address, language, currency, tier, authProvider, telegramUsername, telegramVerified, phoneVerified, emailVerified, googleLinked, hasPassword, firstRegisteredAt]
      properties:
        id: { type: string }
        username: { type: string }
        firstName: { type: string }
        lastName: { type: string }
        phone: { type: string, nullable: true }
        email: { type: string, nullable: true }
        address: { type: string }
        language: { $ref: "#/components/schemas/Language" }
        currency: { type: string }
        tier: { $ref: "#/components/schemas/Tier" }
        authProvider: { type: string, enum: [telegram, password, google] }
        telegramUsername: { type: string, nullable: true }
        telegramVerified: { type: boolean }
        phoneVerified: { type: boolean }
        emailVerified: { type: boolean }
        googleLinked: { type: boolean }
        hasPassword: { type: boolean }
        firstRegisteredAt: { type: string, format: date-time }
    SignIn:
      type: object
      additionalProperties: false
      required: [token, refreshToken, scope, user, isNewUser, isReturningUser, accountRecreationCount, hasFreeTierAccess, requiresEmailVerification]
      properties:
        token: { type: string, nullable: true, description: "Null for a flagged person who has never paid, and after a refresh by cookie." }
        refreshToken: { type: string, nullable: true }
        scope: { $ref: "#/components/schemas/Scope" }
        user: { $ref: "#/components/schemas/User" }
        isNewUser: { type: boolean }
        isReturningUser: { type: boolean }
        accountRecreationCount: { type: integer }
        hasFreeTierAccess: { type: boolean }
        requiresEmailVerification: { type: boolean }
        next: { type: string, description: The page that a handoff was for. }
    Session:
      type: object
      additionalProperties: false
      required: [id, scope, deviceId, createdAt, expiresAt]
      properties:
        id: { type: string }
        scope: { $ref: "#/components/schemas/Scope" }
        deviceId: { type: string, nullable: true }
        createdAt: { type: string, format: date-time }
        expiresAt: { type: string, format: date-time }
    Prompt:
      type: object
      additionalProperties: false
      required: [requestId, methods, botUrl, botReachable]
      properties:
        requestId: { type: string }
        methods: { type: array, items: { type: string, enum: [code, password, google] } }
        botUrl: { type: string }
        botReachable: { type: boolean, description: False if the learner must start the bot first. }
    Device:
      type: object
      additionalProperties: false
      required: [id, name, lastUsedAt, createdAt, current, overLimit]
      properties:
        id: { type: string }
        name: { type: string }
        lastUsedAt: { type: string, format: date-time }
        createdAt: { type: string, format: date-time }
        current: { type: boolean }
        overLimit: { type: boolean }
    SecurityEvent:
      type: object
      additionalProperties: false
      required: [action, text, detail, at]
      properties:
        action: { type: string }
        text: { type: string }
        detail: { type: string }
        at: { type: string, format: date-time }
    Deletion:
      type: object
      additionalProperties: false
      required: [deletedAt, reason]
      properties:
        deletedAt: { type: string, format: date-time }
        reason: { type: string }
    Price:
      type: object
      additionalProperties: false
      required: [stars, tiyin]
      properties:
        stars: { type: integer, description: "0 if it is not sold for Stars." }
        tiyin: { type: integer, description: "100 to the soʻm. 0 if it is not sold for soʻm." }
    Course:
      type: object
      additionalProperties: false
      required: [id, slug, title, description, features, coverUrl, price, free, days, moduleCount, lessonCount, minutes]
      properties:
        id: { type: string }
        slug: { type: string }
        title: { type: string }
        description: { type: string }
        features: { type: array, items: { type: string } }
        coverUrl: { type: string }
        price: { $ref: "#/components/schemas/Price" }
        free: { type: boolean }
        days: { type: integer, description: How long a purchase lasts. 0 is for life. }
        moduleCount: { type: integer }
        lessonCount: { type: integer }
        minutes: { type: integer }
        until: { type: string, format: date-time, nullable: true, description: Only in the learner's own list. Null is for life. }
    Plan:
      type: object
      additionalProperties: false
      required: [id, slug, title, description, tier, price, days, recurring, allCourses, courseIds]
      properties:
        id: { type: string }
        slug: { type: string }
        title: { type: string }
        description: { type: string }
        tier: { $ref: "#/components/schemas/Tier" }
        price: { $ref: "#/components/schemas/Price" }
        days: { type: integer }
        recurring: { type: boolean }
        allCourses: { type: boolean }
        courseIds: { type: array, items: { type: string } }
    Subscription:
      type: object
      additionalProperties: false
      required: [planId, title, tier, active, until, renewal, onSale]
      properties:
        planId: { type: string }
        title: { type: string }
        tier: { $ref: "#/components/schemas/Tier" }
        active: { type: boolean }
        until: { type: string, format: date-time, nullable: true }
        renewal: { type: string }
        onSale: { type: boolean }
    Quote:
      type: object
      additionalProperties: false
      required: [courseId, planId, title, provider, amount, discount, currency, days, recurring]
      properties:
        courseId: { type: string, nullable: true }
        planId: { type: string, nullable: true }
        title: { type: string }
        provider: { type: string }
        amount: { type: integer, description: Stars or tiyin. }
        discount: { type: integer }
        currency: { type: string, enum: [XTR, UZS] }
        days: { type: integer }
        recurring: { type: boolean }
    Order:
      type: object
      additionalProperties: false
      required: [id, status, payUrl, courseId, planId, title, provider, amount, discount, currency, days, recurring]
      properties:
        id: { type: string }
        status: { type: string, enum: [pending, paid, refunded, cancelled, expired] }
        payUrl: { type: string, nullable: true, description: Null unless the order is pending. }
        courseId: { type: string, nullable: true }
        planId: { type: string, nullable: true }
        title: { type: string }
        provider: { type: string }
        amount: { type: integer, description: Stars or tiyin. }
        discount: { type: integer }
        currency: { type: string, enum: [XTR, UZS] }
        days: { type: integer }
        recurring: { type: boolean }
    Payment:
      type: object
      additionalProperties: false
      required: [orderId, title, provider, amount, currency, state, paidAt]
      properties:
        orderId: { type: string }
        title: { type: string }
        provider: { type: string }
        amount: { type: integer }
        currency: { type: string }
        state: { type: string, enum: [paid, refunding, refunded] }
        paidAt: { type: string, format: date-time }
    ChatMessage:
      type: object
      additionalProperties: false
      required: [role, text, createdAt]
      properties:
        role: { type: string, enum: [learner, assistant, staff] }
        text: { type: string }
        createdAt: { type: string, format: date-time }
    Checkin:
      type: object
      additionalProperties: false
      required: [day, mood, note, createdAt]
      properties:
        day: { type: string }
        mood: { type: string }
        note: { type: string }
        createdAt: { type: string, format: date-time }
    Diary:
      type: object
      additionalProperties: false
      required: [today, streak, longest, month, days, reminder]
      properties:
        today: { type: string }
        streak: { type: integer }
        longest: { type: integer }
        month: { type: string }
        days: { type: array, items: { $ref: "#/components/schemas/Checkin" } }
        reminder: { type: boolean }
    Lesson:
      type: object
      additionalProperties: false
      required: [id, number, title, seconds, position, percent, completed, favourite]
      properties:
        id: { type: string }
        number: { type: integer }
        title: { type: string }
        seconds: { type: number }
        position: { type: number }
        percent: { type: integer }
        completed: { type: boolean }
        favourite: { type: boolean }
    Module:
      type: object
      additionalProperties: false
      required: [id, title, lessons]
      properties:
        id: { type: string }
        title: { type: string }
        lessons: { type: array, items: { $ref: "#/components/schemas/Lesson" } }
    Outline:
      type: object
      additionalProperties: false
      required: [id, slug, title, coverUrl, until, modules, lessonCount, doneCount, percent, resume, watchedAt]
      properties:
        id: { type: string }
        slug: { type: string }
        title: { type: string }
        coverUrl: { type: string }
        until: { type: string, format: date-time, nullable: true }
        modules: { type: array, items: { $ref: "#/components/schemas/Module" }, nullable: true }
        lessonCount: { type: integer }
        doneCount: { type: integer }
        percent: { type: integer }
        resume: { nullable: true, allOf: [{ $ref: "#/components/schemas/Lesson" }] }
        watchedAt: { type: string, format: date-time, nullable: true }
    StudyDay:
      type: object
      additionalProperties: false
      required: [day, minutes, lessonsDone]
      properties:
        day: { type: string }
        minutes: { type: number }
        lessonsDone: { type: integer }
    Attachment:
      type: object
      additionalProperties: false
      required: [id, name, size, url]
      properties:
        id: { type: string }
        name: { type: string }
        size: { type: integer }
        url: { type: string }
    Discussion:
      type: object
      additionalProperties: false
      required: [comments, total]
      properties:
        comments: { type: array, items: { $ref: "#/components/schemas/Comment" } }
        total: { type: integer }
        next: { type: string, description: The next page's cursor. }
    Comment:
      type: object
      additionalProperties: false
      required: [id, author, staff, mine, hidden, text, createdAt, likes, liked, replies]
      properties:
        id: { type: string }
        author: { type: string }
        staff: { type: boolean }
        mine: { type: boolean }
        hidden: { type: boolean }
        text: { type: string }
        createdAt: { type: string, format: date-time }
        likes: { type: integer }
        liked: { type: boolean }
        replies: { type: array, items: { $ref: "#/components/schemas/Comment" }, nullable: true }
