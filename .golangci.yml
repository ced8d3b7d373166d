version: "2"

linters:
  default: standard
  enable:
    - bodyclose
    - copyloopvar
    - depguard
    - durationcheck
    - errorlint
    - gocritic
    - misspell
    - nilerr
    - nolintlint
    - revive
    - rowserrcheck
    - unconvert
    - unparam
    - usestdlibvars
    - wastedassign
  settings:
    nolintlint:
      require-explanation: true
      require-specific: true
    # Imports point one way: transports, then rules, then the store. Tests may cross these lines.
    depguard:
      rules:
        bot-stands-alone:
          files:
            - "${base-path}/bot/**"
            - "!$test"
          deny:
            - { pkg: github.com/darsxona/darsxona/miniapp, desc: transports never import each other }
            - { pkg: github.com/darsxona/darsxona/panel, desc: transports never import each other }
            - { pkg: github.com/darsxona/darsxona/jobs, desc: transports never import each other }
        miniapp-stands-alone:
          files:
            - "${base-path}/miniapp/**"
            - "!$test"
          deny:
            - { pkg: github.com/darsxona/darsxona/bot, desc: transports never import each other }
            - { pkg: github.com/darsxona/darsxona/panel, desc: transports never import each other }
            - { pkg: github.com/darsxona/darsxona/jobs, desc: transports never import each other }
        panel-stands-alone:
          files:
            - "${base-path}/panel/**"
            - "!$test"
          deny:
            - { pkg: github.com/darsxona/darsxona/bot, desc: transports never import each other }
            - { pkg: github.com/darsxona/darsxona/miniapp, desc: transports never import each other }
            - { pkg: github.com/darsxona/darsxona/jobs, desc: transports never import each other }
        jobs-stands-alone:
          files:
            - "${base-path}/jobs/**"
            - "!$test"
          deny:
            - { pkg: github.com/darsxona/darsxona/bot, desc: transports never import each other }
            - { pkg: github.com/darsxona/darsxona/miniapp, desc: transports never import each other }
            - { pkg: github.com/darsxona/darsxona/panel, desc: transports never import each other }
        the-shop-cannot-leak-a-lesson:
          files:
            - "${base-path}/miniapp/**"
            - "!$test"
          deny:
            - { pkg: github.com/darsxona/darsxona/internal/learning, desc: the shop only sells }
            - { pkg: github.com/darsxona/darsxona/internal/media, desc: the shop only sells }
            - { pkg: github.com/darsxona/darsxona/internal/hls, desc: the shop only sells }
        rules-know-no-transport:
          files:
            - "${base-path}/{internal,store,templates,static}/**"
            - "!${base-path}/internal/{app,cli,demo,ops,schooltest}/**"
            - "!$test"
          deny:
            - { pkg: github.com/darsxona/darsxona/bot, desc: imports point from transports to rules }
            - { pkg: github.com/darsxona/darsxona/miniapp, desc: imports point from transports to rules }
            - { pkg: github.com/darsxona/darsxona/panel, desc: imports point from transports to rules }
            - { pkg: github.com/darsxona/darsxona/jobs, desc: imports point from transports to rules }
        only-the-store-knows-sql:
          files:
            - "$all"
            - "!${base-path}/store/**"
            - "!$test"
          deny:
            - { pkg: database/sql, desc: queries belong in store }
            - { pkg: gorm.io, desc: queries belong in store }
            - { pkg: github.com/jackc/pgx, desc: queries belong in store }
            - { pkg: github.com/lib/pq, desc: queries belong in store }
            - { pkg: github.com/libtnb/sqlite, desc: queries belong in store }
            - { pkg: modernc.org/sqlite, desc: queries belong in store }
            - { pkg: github.com/pressly/goose, desc: queries belong in store }
        rules-know-no-fiber:
          files:
            - "${base-path}/{internal,store,templates,static}/**"
            - "!${base-path}/internal/{web,accountapi,app,cli,demo,ops,schooltest}/**"
            - "!$test"
          deny:
            - { pkg: github.com/gofiber, desc: HTTP belongs in a transport }
            - { pkg: github.com/valyala/fasthttp, desc: HTTP belongs in a transport }
        rules-know-no-telegram:
          files:
            - "${base-path}/{internal,store,templates,static}/**"
            - "!${base-path}/internal/{tgsim,app,cli,demo,ops,schooltest}/**"
            - "!$test"
          deny:
            - { pkg: github.com/go-telegram/bot, desc: Telegram belongs in bot }
  exclusions:
    presets:
      - std-error-handling
    rules:
      - { path: _test\.go, linters: [bodyclose, unparam] }

formatters:
  enable:
    - gofumpt
    - goimports
  settings:
    goimports:
      local-prefixes:
        - github.com/darsxona/darsxona

issues:
  max-issues-per-linter: 0
  max-same-issues: 0
