openapi: 3.1.0
info:
  title: Haricot
  version: "1"
  description: |-
    Sign in with `POST /auth/login`, then send the token as a bearer token.

    A page that uses the cookie can send `Haricot-User` with an account's id: any other caller then gets 401, and the response has the account's roles in `Haricot-Roles`. A sign-in with `Haricot-Cookie: keep` leaves the cookie alone.
servers:
  - url: /api
paths:
  /auth/login:
    post:
      operationId: login
      summary: Sign in
      tags:
        - Account
      security:
        - {}
        - bearer: []
        - cookie: []
      description: "Open to: anyone."
      responses:
        "200":
          description: A bearer token, and a cookie.
          content:
            application/json:
              schema:
                type: object
                properties:
                  token:
                    type: string
                  user:
                    $ref: "#/components/schemas/SignedInUser"
                required:
                  - token
                  - user
        4XX:
          $ref: "#/components/responses/Problem"
        5XX:
          $ref: "#/components/responses/Problem"
      requestBody:
        required: true
        content:
          application/json:
            example:
              username: <your username>
              password: <your password>
            schema:
              type: object
              properties:
                username:
                  type: string
                password:
                  type: string
                  format: password
                remember:
                  type: boolean
              required:
                - username
                - password
          application/x-www-form-urlencoded:
            schema:
              type: object
              properties:
                username:
                  type: string
                password:
                  type: string
                  format: password
                remember:
                  type: boolean
              required:
                - username
                - password
  /auth/logout:
    post:
      operationId: logout
      summary: End this session
      tags:
        - Account
      security:
        - {}
        - bearer: []
        - cookie: []
      description: "Open to: anyone."
      responses:
        "204":
          description: Signed out.
        4XX:
          $ref: "#/components/responses/Problem"
        5XX:
          $ref: "#/components/responses/Problem"
  /auth/me:
    get:
      operationId: me
      summary: Read the signed-in account
      tags:
        - Account
      security:
        - bearer: []
        - cookie: []
      description: "Open to: anyone signed in."
      responses:
        "200":
          description: The account.
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/SignedInUser"
        4XX:
          $ref: "#/components/responses/Problem"
        5XX:
          $ref: "#/components/responses/Problem"
  /auth/password:
    post:
      operationId: changeMyPassword
      summary: Change your password, which ends all your sessions and API tokens
      tags:
        - Account
      security:
        - bearer: []
        - cookie: []
      description: "Open to: anyone signed in, but not to an API token."
      responses:
        "200":
          description: A new session in place of this one.
          content:
            application/json:
              schema:
                type: object
                properties:
                  token:
                    type: string
                  user:
                    $ref: "#/components/schemas/SignedInUser"
                required:
                  - token
                  - user
        4XX:
          $ref: "#/components/responses/Problem"
        5XX:
          $ref: "#/components/responses/Problem"
      requestBody:
        required: true
        content:
          application/json:
            example:
              currentPassword: <your password>
              newPassword: <a new password>
            schema:
              type: object
              properties:
                currentPassword:
                  type: string
                  format: password
                newPassword:
                  type: string
                  format: password
              required:
                - currentPassword
                - newPassword
          application/x-www-form-urlencoded:
            schema:
              type: object
              properties:
                currentPassword:
                  type: string
                  format: password
                newPassword:
                  type: string
                  format: password
              required:
                - currentPassword
                - newPassword
  /auth/sessions:
    get:
      operationId: mySessions
      summary: List your sessions
      tags:
        - Account
      security:
        - bearer: []
        - cookie: []
      description: "Open to: anyone signed in, but not to an API token."
      responses:
        "200":
          description: The newest first.
          content:
            application/json:
              schema:
                type: object
                properties:
                  data:
                    type: array
                    items:
                      type: object
                      properties:
                        id:
                          type: string
                        createdAt:
                          type: string
                          format: date-time
                        lastUsedAt:
                          type:
                            - string
                            - "null"
                          format: date-time
                        expiresAt:
                          type:
                            - string
                            - "null"
                          format: date-time
                        current:
                          type: boolean
                        address:
                          type:
                            - string
                            - "null"
                        userAgent:
                          type:
                            - string
                            - "null"
                      required:
                        - id
                        - createdAt
                        - lastUsedAt
                        - expiresAt
                        - current
                        - address
                        - userAgent
                required:
                  - data
        4XX:
          $ref: "#/components/responses/Problem"
        5XX:
          $ref: "#/components/responses/Problem"
    delete:
      operationId: endMyOtherSessions
      summary: End all your sessions but this one
      tags:
        - Account
      security:
        - bearer: []
        - cookie: []
      description: "Open to: anyone signed in, but not to an API token."
      responses:
        "204":
          description: Ended.
        4XX:
          $ref: "#/components/responses/Problem"
        5XX:
          $ref: "#/components/responses/Problem"
  /auth/sessions/{id}:
    delete:
      operationId: endMySession
      summary: End one of your sessions
      tags:
        - Account
      security:
        - bearer: []
        - cookie: []
      description: "Open to: anyone signed in, but not to an API token."
      responses:
        "204":
          description: Ended.
        4XX:
          $ref: "#/components/responses/Problem"
        5XX:
          $ref: "#/components/responses/Problem"
      parameters:
        - name: id
          in: path
          required: true
          schema:
            type: string
  /auth/tokens:
    get:
      operationId: myTokens
      summary: List your API tokens
      tags:
        - Account
      security:
        - bearer: []
        - cookie: []
      description: "Open to: anyone signed in, but not to an API token."
      responses:
        "200":
          description: The newest first.
          content:
            application/json:
              schema:
                type: object
                properties:
                  data:
                    type: array
                    items:
                      type: object
                      properties:
                        id:
                          type: string
                        createdAt:
                          type: string
                          format: date-time
                        lastUsedAt:
                          type:
                            - string
                            - "null"
                          format: date-time
                        expiresAt:
                          type:
                            - string
                            - "null"
                          format: date-time
                        name:
                          type: string
                        readOnly:
                          type: boolean
                      required:
                        - id
                        - createdAt
                        - lastUsedAt
                        - expiresAt
                        - name
                        - readOnly
                required:
                  - data
        4XX:
          $ref: "#/components/responses/Problem"
        5XX:
          $ref: "#/components/responses/Problem"
    post:
      operationId: createMyToken
      summary: Make an API token
      tags:
        - Account
      security:
        - bearer: []
        - cookie: []
      description: "Open to: anyone signed in, but not to an API token."
      responses:
        "201":
          description: The token, shown this once.
          content:
            application/json:
              schema:
                type: object
                properties:
                  id:
                    type: string
                  createdAt:
                    type: string
                    format: date-time
                  lastUsedAt:
                    type:
                      - string
                      - "null"
                    format: date-time
                  expiresAt:
                    type:
                      - string
                      - "null"
                    format: date-time
                  name:
                    type: string
                  readOnly:
                    type: boolean
                  token:
                    type: string
                required:
                  - id
                  - createdAt
                  - lastUsedAt
                  - expiresAt
                  - name
                  - readOnly
                  - token
        4XX:
          $ref: "#/components/responses/Problem"
        5XX:
          $ref: "#/components/responses/Problem"
      requestBody:
        required: true
        content:
          application/json:
            example:
              name: Example name
            schema:
              type: object
              properties:
                name:
                  type: string
                  minLength: 1
                  maxLength: 100
                readOnly:
                  type: boolean
                expiresAt:
                  type:
                    - string
                    - "null"
                  format: date-time
              required:
                - name
          application/x-www-form-urlencoded:
            schema:
              type: object
              properties:
                name:
                  type: string
                  minLength: 1
                  maxLength: 100
                readOnly:
                  type: boolean
                expiresAt:
                  type:
                    - string
                    - "null"
                  format: date-time
              required:
                - name
  /auth/tokens/{id}:
    delete:
      operationId: revokeMyToken
      summary: Revoke one of your API tokens
      tags:
        - Account
      security:
        - bearer: []
        - cookie: []
      description: "Open to: anyone signed in, but not to an API token."
      responses:
        "204":
          description: Revoked.
        4XX:
          $ref: "#/components/responses/Problem"
        5XX:
          $ref: "#/components/responses/Problem"
      parameters:
        - name: id
          in: path
          required: true
          schema:
            type: string
  /meta:
    get:
      operationId: meta
      summary: List what the caller may see and do
      tags:
        - Service
      security:
        - {}
        - bearer: []
        - cookie: []
      description: "Open to: anyone."
      responses:
        "200":
          description: The resources.
          content:
            application/json:
              schema:
                type: object
                properties:
                  name:
                    type: string
                  logo:
                    type: string
                  color:
                    type: string
                  sampleAccounts:
                    type: array
                    items:
                      type: string
                  roles:
                    type: array
                    items:
                      type: object
                      properties:
                        name:
                          type:
                            - string
                            - "null"
                        can:
                          type: object
                          additionalProperties:
                            type: object
                            properties:
                              read:
                                type: string
                                enum:
                                  - all
                                  - some
                                  - none
                              create:
                                type: string
                                enum:
                                  - all
                                  - some
                                  - none
                              update:
                                type: string
                                enum:
                                  - all
                                  - some
                                  - none
                              delete:
                                type: string
                                enum:
                                  - all
                                  - some
                                  - none
                            required:
                              - read
                              - create
                              - update
                              - delete
                        history:
                          type: object
                          additionalProperties:
                            type: string
                            enum:
                              - all
                              - some
                              - none
                        restore:
                          type: object
                          additionalProperties:
                            type: string
                            enum:
                              - all
                              - some
                              - none
                        actions:
                          type: object
                          additionalProperties:
                            type: object
                            additionalProperties:
                              type: string
                              enum:
                                - all
                                - some
                                - none
                      required:
                        - name
                        - can
                    description: For administrators only.
                  subscriptionsUrl:
                    type:
                      - string
                      - "null"
                    description: The WebSocket for GraphQL subscriptions.
                  routeWords:
                    type: array
                    items:
                      type: string
                    description: Ids that a path must escape, since a route has that name.
                  signIn:
                    type: object
                    properties:
                      passwords:
                        type: boolean
                      providers:
                        type: array
                        items:
                          type: object
                          properties:
                            name:
                              type: string
                            label:
                              type: string
                          required:
                            - name
                            - label
                      passwordReset:
                        type: boolean
                      signUp:
                        type: boolean
                      verifyAddress:
                        type: boolean
                      invitations:
                        type: boolean
                      secondFactor:
                        type: object
                        properties:
                          accounts:
                            type: string
                      pending:
                        type: object
                        properties:
                          step:
                            type: string
                            enum:
                              - code
                              - setup
                          username:
                            type: string
                        required:
                          - step
                          - username
                  user:
                    anyOf:
                      - $ref: "#/components/schemas/SignedInUser"
                      - type: "null"
                  resources:
                    type: array
                    items:
                      type: object
                      properties:
                        name:
                          type: string
                        path:
                          type: string
                        label:
                          type: string
                        pluralLabel:
                          type: string
                        description:
                          type: string
                        title:
                          type: array
                          items:
                            type: string
                        search:
                          type: array
                          items:
                            type: string
                        can:
                          type: object
                          properties:
                            read:
                              type: boolean
                            create:
                              type: boolean
                            update:
                              type: boolean
                            delete:
                              type: boolean
                          required:
                            - read
                            - create
                            - update
                            - delete
                        createObstacle:
                          type: string
                        limited:
                          type: array
                          items:
                            type: string
                            enum:
                              - read
                              - create
                              - update
                              - delete
                        history:
                          type: boolean
                        live:
                          type: boolean
                        restore:
                          type: string
                          enum:
                            - all
                            - some
                            - none
                        requireVersion:
                          type: boolean
                        archive:
                          type: object
                          properties:
                            field:
                              type: string
                        tree:
                          type: object
                          properties:
                            field:
                              type: string
                            rootParent:
                              type:
                                - integer
                                - string
                          required:
                            - field
                        menu:
                          type: boolean
                        graphql:
                          type: object
                          properties:
                            one:
                              type: string
                            many:
                              type: string
                          required:
                            - one
                            - many
                        fields:
                          type: array
                          items:
                            type: object
                            properties:
                              name:
                                type: string
                              label:
                                type: string
                              description:
                                type: string
                              type:
                                type: string
                              widget:
                                type: string
                              rules:
                                type: object
                                additionalProperties: true
                              required:
                                type: boolean
                              hasDefault:
                                type: boolean
                              default: {}
                              unique:
                                type: boolean
                              readable:
                                type: boolean
                              writable:
                                type: string
                                enum:
                                  - always
                                  - onCreate
                                  - never
                              sortable:
                                type: boolean
                              operators:
                                type: array
                                items:
                                  type: string
                              aggregates:
                                type: array
                                items:
                                  type: string
                              additive:
                                type: boolean
                              periods:
                                type: boolean
                              indexed:
                                type: boolean
                              stamp:
                                type: string
                                enum:
                                  - created
                                  - updated
                                  - creator
                                  - version
                                  - tenant
                              computed:
                                type: boolean
                              derived:
                                type: string
                                enum:
                                  - sum
                                  - count
                                  - min
                                  - max
                                  - formula
                              madeFrom:
                                type: array
                                items:
                                  type: string
                              relation:
                                type: string
                              sets:
                                type: array
                                items:
                                  type: string
                            required:
                              - name
                              - label
                              - type
                              - widget
                              - rules
                              - required
                              - hasDefault
                              - unique
                              - readable
                              - writable
                              - sortable
                              - operators
                              - aggregates
                              - indexed
                        relations:
                          type: array
                          items:
                            type: object
                            properties:
                              name:
                                type: string
                              label:
                                type: string
                              kind:
                                type: string
                                enum:
                                  - belongsTo
                                  - hasMany
                                  - manyToMany
                              resource:
                                type: string
                              title:
                                type: array
                                items:
                                  type: string
                              key:
                                type: string
                              writable:
                                type: boolean
                              allowArchived:
                                type: boolean
                              readable:
                                type: array
                                items:
                                  type: string
                            required:
                              - name
                              - label
                              - kind
                              - resource
                              - title
                              - key
                              - writable
                        actions:
                          type: array
                          items:
                            type: object
                            properties:
                              name:
                                type: string
                              label:
                                type: string
                              description:
                                type: string
                              on:
                                type: string
                                enum:
                                  - record
                                  - many
                                  - resource
                              bulk:
                                type: boolean
                              background:
                                type: boolean
                              confirm:
                                anyOf:
                                  - type: string
                                  - type: boolean
                              danger:
                                type: boolean
                              graphql:
                                type: string
                              input:
                                type: array
                                items:
                                  type: object
                                  properties:
                                    name:
                                      type: string
                                    label:
                                      type: string
                                    description:
                                      type: string
                                    type:
                                      type: string
                                    widget:
                                      type: string
                                    rules:
                                      type: object
                                      additionalProperties: true
                                    required:
                                      type: boolean
                                    hasDefault:
                                      type: boolean
                                    default: {}
                                    unique:
                                      type: boolean
                                    readable:
                                      type: boolean
                                    writable:
                                      type: string
                                      enum:
                                        - always
                                        - onCreate
                                        - never
                                    sortable:
                                      type: boolean
                                    operators:
                                      type: array
                                      items:
                                        type: string
                                    aggregates:
                                      type: array
                                      items:
                                        type: string
                                    additive:
                                      type: boolean
                                    periods:
                                      type: boolean
                                    indexed:
                                      type: boolean
                                    stamp:
                                      type: string
                                      enum:
                                        - created
                                        - updated
                                        - creator
                                        - version
                                        - tenant
                                    computed:
                                      type: boolean
                                    derived:
                                      type: string
                                      enum:
                                        - sum
                                        - count
                                        - min
                                        - max
                                        - formula
                                    madeFrom:
                                      type: array
                                      items:
                                        type: string
                                    relation:
                                      type: string
                                    sets:
                                      type: array
                                      items:
                                        type: string
                                  required:
                                    - name
                                    - label
                                    - type
                                    - widget
                                    - rules
                                    - required
                                    - hasDefault
                                    - unique
                                    - readable
                                    - writable
                                    - sortable
                                    - operators
                                    - aggregates
                                    - indexed
                              relations:
                                type: array
                                items:
                                  type: object
                                  properties:
                                    name:
                                      type: string
                                    label:
                                      type: string
                                    kind:
                                      type: string
                                      enum:
                                        - belongsTo
                                        - hasMany
                                        - manyToMany
                                    resource:
                                      type: string
                                    title:
                                      type: array
                                      items:
                                        type: string
                                    key:
                                      type: string
                                    writable:
                                      type: boolean
                                    allowArchived:
                                      type: boolean
                                    readable:
                                      type: array
                                      items:
                                        type: string
                                  required:
                                    - name
                                    - label
                                    - kind
                                    - resource
                                    - title
                                    - key
                                    - writable
                            required:
                              - name
                              - label
                              - on
                              - bulk
                      required:
                        - name
                        - path
                        - label
                        - pluralLabel
                        - title
                        - search
                        - can
                        - limited
                        - history
                        - requireVersion
                        - graphql
                        - fields
                        - relations
                required:
                  - name
                  - subscriptionsUrl
                  - user
                  - resources
        4XX:
          $ref: "#/components/responses/Problem"
        5XX:
          $ref: "#/components/responses/Problem"
  /-/records:
    get:
      operationId: find_records
      summary: Find the records that have an id, in all that the caller may read
      tags:
        - Service
      security:
        - {}
        - bearer: []
        - cookie: []
      description: "Open to: anyone."
      responses:
        "200":
          description: Each with its id and title.
          content:
            application/json:
              schema:
                type: object
                properties:
                  data:
                    type: array
                    items:
                      type: object
                      properties:
                        resource:
                          type: string
                        record:
                          type: object
                          additionalProperties: true
                      required:
                        - resource
                        - record
                required:
                  - data
        4XX:
          $ref: "#/components/responses/Problem"
        5XX:
          $ref: "#/components/responses/Problem"
      parameters:
        - name: id
          in: query
          description: A record's id.
          schema:
            type: string
          required: true
        - name: resource
          in: query
          description: "Looks only in these: path names, with commas between."
          schema:
            type: string
  /health:
    get:
      operationId: health
      summary: Check that the server is up
      tags:
        - Service
      security:
        - {}
        - bearer: []
        - cookie: []
      description: "Open to: anyone."
      responses:
        "200":
          description: It is.
          content:
            application/json:
              schema:
                type: object
                properties:
                  status:
                    type: string
                required:
                  - status
        4XX:
          $ref: "#/components/responses/Problem"
        5XX:
          $ref: "#/components/responses/Problem"
      parameters:
        - name: deep
          in: query
          description: Asks the database too.
          schema:
            type: boolean
  /batch:
    post:
      operationId: batch
      summary: Run writes across resources, all or none
      tags:
        - Service
      security:
        - {}
        - bearer: []
        - cookie: []
      description: Each operation is under its own resource's rules.
      parameters:
        - $ref: "#/components/parameters/Idempotency-Key"
      requestBody:
        required: true
        content:
          application/json:
            example:
              operations:
                - op: create
                  resource: persons
                  data:
                    name: Example name
                    surname: Example surname
            schema:
              type: object
              properties:
                operations:
                  type: array
                  items:
                    $ref: "#/components/schemas/BatchOperation"
                  maxItems: 1000
              required:
                - operations
          application/x-www-form-urlencoded:
            schema:
              type: object
              properties:
                operations:
                  type: array
                  items:
                    $ref: "#/components/schemas/BatchOperation"
                  maxItems: 1000
              required:
                - operations
      responses:
        "200":
          description: Each operation's record.
          content:
            application/json:
              schema:
                type: object
                properties:
                  results:
                    type: array
                    items:
                      type: object
                      additionalProperties: true
                  created:
                    type: array
                    items:
                      type: integer
                    description: The positions of the upserts that made a record.
                required:
                  - results
        4XX:
          $ref: "#/components/responses/Problem"
        5XX:
          $ref: "#/components/responses/Problem"
  /history:
    get:
      operationId: history
      summary: Search the whole change log
      tags:
        - Service
      security:
        - bearer: []
        - cookie: []
      description: "Open to: ADMIN."
      parameters:
        - name: resource
          in: query
          description: As in its path.
          schema:
            type: string
        - name: recordId
          in: query
          description: One record's id.
          schema:
            type: string
        - name: user
          in: query
          description: A username.
          schema:
            type: string
        - name: action
          in: query
          description: create, update, delete or restore.
          schema:
            type: string
        - name: field
          in: query
          description: Entries that changed this field.
          schema:
            type: string
        - name: q
          in: query
          description: Text that a value holds.
          schema:
            type: string
        - name: from
          in: query
          description: An instant or a day.
          schema:
            type: string
        - name: to
          in: query
          description: Up to, and without, this instant or day.
          schema:
            type: string
        - name: since
          in: query
          description: "Follows the log, oldest first: 0, and then each `next`."
          schema:
            type: string
        - name: limit
          in: query
          description: 25 by default.
          schema:
            type: integer
            minimum: 1
            maximum: 200
        - $ref: "#/components/parameters/after"
      responses:
        "200":
          description: One page, newest first.
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/LoggedChanges"
        4XX:
          $ref: "#/components/responses/Problem"
        5XX:
          $ref: "#/components/responses/Problem"
  /auth/me/preferences:
    get:
      operationId: preferences
      summary: Read your preferences
      tags:
        - Account
      security:
        - bearer: []
        - cookie: []
      description: "Open to: anyone signed in."
      responses:
        "200":
          description: All the preferences.
          content:
            application/json:
              schema:
                type: object
                additionalProperties: true
        4XX:
          $ref: "#/components/responses/Problem"
        5XX:
          $ref: "#/components/responses/Problem"
    patch:
      operationId: setPreferences
      summary: Set some preferences; null removes one
      tags:
        - Account
      security:
        - bearer: []
        - cookie: []
      description: "Open to: anyone signed in."
      requestBody:
        required: true
        content:
          application/json:
            example: {}
            schema:
              type: object
              additionalProperties: true
          application/x-www-form-urlencoded:
            schema:
              type: object
              additionalProperties: true
      responses:
        "200":
          description: All the preferences.
          content:
            application/json:
              schema:
                type: object
                additionalProperties: true
        4XX:
          $ref: "#/components/responses/Problem"
        5XX:
          $ref: "#/components/responses/Problem"
    put:
      operationId: replacePreferences
      summary: Replace all your preferences
      tags:
        - Account
      security:
        - bearer: []
        - cookie: []
      description: "Open to: anyone signed in."
      requestBody:
        required: true
        content:
          application/json:
            example: {}
            schema:
              type: object
              additionalProperties: true
          application/x-www-form-urlencoded:
            schema:
              type: object
              additionalProperties: true
      responses:
        "200":
          description: All the preferences.
          content:
            application/json:
              schema:
                type: object
                additionalProperties: true
        4XX:
          $ref: "#/components/responses/Problem"
        5XX:
          $ref: "#/components/responses/Problem"
  /-/writes/settle:
    post:
      operationId: write_settle
      summary: Find out what became of a write
      description: "Open to: anyone signed in. A write that is not saved by now never will be with this key."
      tags:
        - Service
      security:
        - bearer: []
        - cookie: []
      requestBody:
        required: true
        content:
          application/json:
            example:
              key: 123e4567-e89b-42d3-a456-426614174000
            schema:
              type: object
              properties:
                key:
                  type: string
                  description: The write's Idempotency-Key.
              required:
                - key
          application/x-www-form-urlencoded:
            schema:
              type: object
              properties:
                key:
                  type: string
                  description: The write's Idempotency-Key.
              required:
                - key
      responses:
        "200":
          description: The outcome.
          content:
            application/json:
              schema:
                type: object
                properties:
                  outcome:
                    type: string
                    enum:
                      - saved
                      - notSaved
                  status:
                    type: integer
                    description: Of the saved write's response.
                  body:
                    description: The saved write's response, where that was JSON.
                required:
                  - outcome
        4XX:
          $ref: "#/components/responses/Problem"
        5XX:
          $ref: "#/components/responses/Problem"
  /files:
    post:
      operationId: startUpload
      summary: Start an upload
      description: "Open to: whoever may write the field."
      tags:
        - Files
      security:
        - {}
        - bearer: []
        - cookie: []
      parameters:
        - $ref: "#/components/parameters/Idempotency-Key"
      requestBody:
        required: true
        content:
          application/json:
            example:
              resource: books
              field: previewImage
              name: example.png
              size: 1
            schema:
              type: object
              properties:
                resource:
                  type: string
                  description: "As in its path: `books`."
                field:
                  type: string
                name:
                  type: string
                  description: The file's name.
                size:
                  type: integer
                  description: In bytes, exactly.
                action:
                  type: string
                  description: Where the field is in the input of one of the resource's actions.
              required:
                - resource
                - field
                - name
                - size
          application/x-www-form-urlencoded:
            schema:
              type: object
              properties:
                resource:
                  type: string
                  description: "As in its path: `books`."
                field:
                  type: string
                name:
                  type: string
                  description: The file's name.
                size:
                  type: integer
                  description: In bytes, exactly.
                action:
                  type: string
                  description: Where the field is in the input of one of the resource's actions.
              required:
                - resource
                - field
                - name
                - size
      responses:
        "201":
          description: Where to send the bytes.
          content:
            application/json:
              schema:
                type: object
                properties:
                  value:
                    type: string
                    description: Write it to the field, once the bytes have been sent.
                  url:
                    type: string
                    description: Send the bytes here. It is a path on this server, or an address in the bucket.
                  method:
                    type: string
                  headers:
                    type: object
                    additionalProperties:
                      type: string
                required:
                  - value
                  - url
                  - method
                  - headers
        4XX:
          $ref: "#/components/responses/Problem"
        5XX:
          $ref: "#/components/responses/Problem"
  /-/uploads/{id}:
    delete:
      operationId: withdrawUploadedFile
      summary: Withdraw an upload that is in no record
      description: "Open to: its uploader, who with a bucket must be an administrator."
      tags:
        - Files
      security:
        - {}
        - bearer: []
        - cookie: []
      parameters:
        - name: id
          in: path
          required: true
          schema:
            type: string
      responses:
        "204":
          description: It is gone.
        4XX:
          $ref: "#/components/responses/Problem"
        5XX:
          $ref: "#/components/responses/Problem"
  /files/{id}/{name}:
    get:
      operationId: readUploadedFile
      summary: Read a file
      description: "Open to: whoever may read a field that holds it."
      tags:
        - Files
      security:
        - {}
        - bearer: []
        - cookie: []
      parameters:
        - name: id
          in: path
          required: true
          schema:
            type: string
        - name: name
          in: path
          required: true
          schema:
            type: string
      responses:
        "200":
          description: The file.
          content:
            "*/*":
              schema:
                type: string
                format: binary
        "302":
          description: A short-lived address in the bucket.
        "304":
          description: Unchanged.
        4XX:
          $ref: "#/components/responses/Problem"
        5XX:
          $ref: "#/components/responses/Problem"
    put:
      operationId: sendUploadedFile
      summary: Send an upload's bytes, where its url leads here
      tags:
        - Files
      security:
        - {}
      parameters:
        - name: id
          in: path
          required: true
          schema:
            type: string
        - name: name
          in: path
          required: true
          schema:
            type: string
      requestBody:
        required: true
        content:
          application/octet-stream:
            schema:
              type: string
              format: binary
      responses:
        "204":
          description: They have arrived.
        4XX:
          $ref: "#/components/responses/Problem"
        5XX:
          $ref: "#/components/responses/Problem"
  /changes:
    get:
      operationId: followChanges
      summary: Follow the changes to all that the caller may read
      tags:
        - Live updates
      security:
        - {}
        - bearer: []
        - cookie: []
      description: "Open to: anyone."
      parameters:
        - name: after
          in: query
          description: The last page's `next`. Without it, the page is empty and `next` stands for now.
          schema:
            type: string
        - name: resource
          in: query
          description: Path names, with commas between them.
          schema:
            type: string
        - name: limit
          in: query
          description: How many of the log's entries to look at.
          schema:
            type: integer
            minimum: 1
            maximum: 200
            default: 100
      responses:
        "200":
          description: Oldest first. With `more`, ask again at once. A cursor that is too old is refused as STALE.
          content:
            application/json:
              schema:
                type: object
                properties:
                  data:
                    type: array
                    items:
                      type: object
                      properties:
                        cursor:
                          type: string
                        resource:
                          type: string
                        action:
                          type: string
                          enum:
                            - create
                            - update
                            - delete
                        id:
                          type:
                            - integer
                            - string
                        record:
                          type:
                            - object
                            - "null"
                          additionalProperties: true
                      required:
                        - cursor
                        - resource
                        - action
                        - id
                        - record
                  next:
                    type: string
                  more:
                    type: boolean
                required:
                  - data
                  - next
                  - more
        4XX:
          $ref: "#/components/responses/Problem"
        5XX:
          $ref: "#/components/responses/Problem"
  /auth/ticket:
    post:
      operationId: createSocketTicket
      summary: Get a ticket that signs one socket in
      tags:
        - Live updates
      security:
        - bearer: []
        - cookie: []
      description: "Open to: anyone signed in."
      responses:
        "200":
          description: Send it as `connectionParams.ticket`.
          content:
            application/json:
              schema:
                type: object
                properties:
                  ticket:
                    type: string
                  expiresAt:
                    type: string
                    format: date-time
                required:
                  - ticket
                  - expiresAt
        4XX:
          $ref: "#/components/responses/Problem"
        5XX:
          $ref: "#/components/responses/Problem"
  /persons:
    get:
      operationId: listPersons
      summary: List persons
      tags:
        - Persons
      security:
        - bearer: []
        - cookie: []
      description: "Open to: USER."
      parameters:
        - $ref: "#/components/parameters/filter"
        - $ref: "#/components/parameters/q"
        - $ref: "#/components/parameters/sort"
        - $ref: "#/components/parameters/limit"
        - $ref: "#/components/parameters/offset"
        - $ref: "#/components/parameters/after"
        - $ref: "#/components/parameters/count"
        - $ref: "#/components/parameters/include"
        - $ref: "#/components/parameters/fields"
      responses:
        "200":
          description: One page.
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/PersonPage"
        4XX:
          $ref: "#/components/responses/Problem"
        5XX:
          $ref: "#/components/responses/Problem"
    post:
      operationId: createPerson
      summary: Create one person
      tags:
        - Persons
      security:
        - bearer: []
        - cookie: []
      description: "Open to: USER."
      parameters:
        - $ref: "#/components/parameters/include"
        - $ref: "#/components/parameters/fields"
        - $ref: "#/components/parameters/Idempotency-Key"
      requestBody:
        required: true
        content:
          application/json:
            example:
              name: Example name
              surname: Example surname
            schema:
              $ref: "#/components/schemas/PersonCreate"
          application/x-www-form-urlencoded:
            schema:
              $ref: "#/components/schemas/PersonCreate"
      responses:
        "201":
          description: The person.
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/Person"
          headers:
            ETag:
              description: The record's version.
              required: true
              schema:
                type: string
            Location:
              description: Its address.
              required: true
              schema:
                type: string
        4XX:
          $ref: "#/components/responses/Problem"
        5XX:
          $ref: "#/components/responses/Problem"
  /persons/groups:
    get:
      operationId: groupPersons
      summary: Count and total persons in groups
      tags:
        - Persons
      security:
        - bearer: []
        - cookie: []
      description: "Open to: USER."
      parameters:
        - $ref: "#/components/parameters/by"
        - $ref: "#/components/parameters/sum"
        - $ref: "#/components/parameters/avg"
        - $ref: "#/components/parameters/min"
        - $ref: "#/components/parameters/max"
        - $ref: "#/components/parameters/timeZone"
        - $ref: "#/components/parameters/weekStart"
        - $ref: "#/components/parameters/withFilter"
        - $ref: "#/components/parameters/filter"
        - $ref: "#/components/parameters/q"
        - $ref: "#/components/parameters/sort"
        - $ref: "#/components/parameters/limit"
        - $ref: "#/components/parameters/offset"
      responses:
        "200":
          description: The groups.
          content:
            application/json:
              schema:
                type: object
                properties:
                  data:
                    type: array
                    items:
                      $ref: "#/components/schemas/PersonGroup"
                required:
                  - data
        4XX:
          $ref: "#/components/responses/Problem"
        5XX:
          $ref: "#/components/responses/Problem"
  /persons/{id}:
    parameters:
      - name: id
        in: path
        required: true
        schema:
          type: integer
    get:
      operationId: getPerson
      summary: Read one person
      tags:
        - Persons
      security:
        - bearer: []
        - cookie: []
      description: "Open to: USER."
      parameters:
        - $ref: "#/components/parameters/If-None-Match"
        - $ref: "#/components/parameters/include"
        - $ref: "#/components/parameters/fields"
      responses:
        "200":
          description: The person.
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/Person"
          headers:
            ETag:
              description: The record's version.
              required: true
              schema:
                type: string
        "304":
          description: Unchanged.
        4XX:
          $ref: "#/components/responses/Problem"
        5XX:
          $ref: "#/components/responses/Problem"
    patch:
      operationId: updatePerson
      summary: Change one person; absent fields are left alone
      tags:
        - Persons
      security:
        - bearer: []
        - cookie: []
      description: "Open to: USER."
      parameters:
        - $ref: "#/components/parameters/If-Match"
        - $ref: "#/components/parameters/include"
        - $ref: "#/components/parameters/fields"
        - $ref: "#/components/parameters/Idempotency-Key"
      requestBody:
        required: true
        content:
          application/json:
            example:
              name: Example name
            schema:
              $ref: "#/components/schemas/PersonUpdate"
          application/x-www-form-urlencoded:
            schema:
              $ref: "#/components/schemas/PersonUpdate"
      responses:
        "200":
          description: The person.
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/Person"
          headers:
            ETag:
              description: The record's version.
              required: true
              schema:
                type: string
        4XX:
          $ref: "#/components/responses/Problem"
        5XX:
          $ref: "#/components/responses/Problem"
    put:
      operationId: putPerson
      summary: Change one person; absent fields are left alone
      tags:
        - Persons
      security:
        - bearer: []
        - cookie: []
      description: "Open to: USER."
      parameters:
        - $ref: "#/components/parameters/If-Match"
        - $ref: "#/components/parameters/include"
        - $ref: "#/components/parameters/fields"
        - $ref: "#/components/parameters/Idempotency-Key"
      requestBody:
        required: true
        content:
          application/json:
            example:
              name: Example name
            schema:
              $ref: "#/components/schemas/PersonUpdate"
          application/x-www-form-urlencoded:
            schema:
              $ref: "#/components/schemas/PersonUpdate"
      responses:
        "200":
          description: The person.
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/Person"
          headers:
            ETag:
              description: The record's version.
              required: true
              schema:
                type: string
        4XX:
          $ref: "#/components/responses/Problem"
        5XX:
          $ref: "#/components/responses/Problem"
    delete:
      operationId: deletePerson
      summary: Delete one person
      tags:
        - Persons
      security:
        - bearer: []
        - cookie: []
      description: "Open to: SUPERVISOR."
      parameters:
        - $ref: "#/components/parameters/If-Match"
        - $ref: "#/components/parameters/Idempotency-Key"
      responses:
        "204":
          description: Deleted.
        4XX:
          $ref: "#/components/responses/Problem"
        5XX:
          $ref: "#/components/responses/Problem"
  /-/dry-run/delete/persons:
    get:
      tags:
        - Persons
      security:
        - bearer: []
        - cookie: []
      description: "Open to: SUPERVISOR."
      operationId: person_deleteDryRun
      summary: Say what deleting some persons would do
      parameters:
        - name: id
          in: query
          description: Once for each record.
          schema:
            type: array
            items:
              type: integer
            minItems: 1
            maxItems: 1000
          required: true
      responses:
        "200":
          description: Nothing has been deleted.
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/Haricot.DeleteDryRun"
        4XX:
          $ref: "#/components/responses/Problem"
        5XX:
          $ref: "#/components/responses/Problem"
  /-/deleted/persons:
    get:
      tags:
        - Persons
      security:
        - bearer: []
        - cookie: []
      description: "Open to: USER."
      operationId: person_deleted
      summary: List the deleted persons that you can restore
      parameters:
        - name: id
          in: query
          description: Only this record.
          schema:
            type: string
        - name: limit
          in: query
          description: 25 by default.
          schema:
            type: integer
            minimum: 1
            maximum: 200
        - $ref: "#/components/parameters/after"
      responses:
        "200":
          description: One page, newest first.
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/LoggedChanges"
        4XX:
          $ref: "#/components/responses/Problem"
        5XX:
          $ref: "#/components/responses/Problem"
  /persons/{id}/history:
    parameters:
      - name: id
        in: path
        required: true
        schema:
          type: integer
    get:
      tags:
        - Persons
      responses:
        "200":
          description: One page, newest first.
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/LoggedChanges"
        4XX:
          $ref: "#/components/responses/Problem"
        5XX:
          $ref: "#/components/responses/Problem"
      security:
        - bearer: []
        - cookie: []
      description: "Open to: USER."
      operationId: personHistory
      summary: List the changes to one person
      parameters:
        - name: limit
          in: query
          description: 25 by default.
          schema:
            type: integer
            minimum: 1
            maximum: 200
        - $ref: "#/components/parameters/after"
  /persons/{id}/revert:
    parameters:
      - name: id
        in: path
        required: true
        schema:
          type: integer
    post:
      tags:
        - Persons
      responses:
        "200":
          description: The person.
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/Person"
        4XX:
          $ref: "#/components/responses/Problem"
        5XX:
          $ref: "#/components/responses/Problem"
      security:
        - bearer: []
        - cookie: []
      description: "Open to: USER."
      operationId: revertPerson
      summary: Give one person the values that it had just after a change
      parameters:
        - $ref: "#/components/parameters/If-Match"
        - $ref: "#/components/parameters/Idempotency-Key"
        - $ref: "#/components/parameters/include"
        - $ref: "#/components/parameters/fields"
      requestBody:
        required: true
        content:
          application/json:
            example:
              change: Example change
            schema:
              type: object
              properties:
                change:
                  type: string
                version:
                  type: string
                before:
                  type: boolean
                  description: Goes to the values from just before the change.
                skipMissing:
                  type: boolean
                  description: Goes on without the related records that are gone.
              required:
                - change
          application/x-www-form-urlencoded:
            schema:
              type: object
              properties:
                change:
                  type: string
                version:
                  type: string
                before:
                  type: boolean
                  description: Goes to the values from just before the change.
                skipMissing:
                  type: boolean
                  description: Goes on without the related records that are gone.
              required:
                - change
  /persons/{id}/restore:
    parameters:
      - name: id
        in: path
        required: true
        schema:
          type: integer
    post:
      tags:
        - Persons
      responses:
        "200":
          description: The person.
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/Person"
        4XX:
          $ref: "#/components/responses/Problem"
        5XX:
          $ref: "#/components/responses/Problem"
      security:
        - bearer: []
        - cookie: []
      description: "Open to: USER."
      operationId: restorePerson
      summary: Bring a deleted person back
      parameters:
        - $ref: "#/components/parameters/Idempotency-Key"
        - $ref: "#/components/parameters/include"
        - $ref: "#/components/parameters/fields"
        - name: alone
          in: query
          description: Leaves out what its delete took along. It needs the update rule.
          schema:
            type: boolean
      requestBody:
        required: false
        content:
          application/json:
            example: {}
            schema:
              $ref: "#/components/schemas/PersonUpdate"
          application/x-www-form-urlencoded:
            schema:
              $ref: "#/components/schemas/PersonUpdate"
  /persons/export:
    get:
      operationId: exportPerson
      summary: Export persons
      tags:
        - Persons
      security:
        - bearer: []
        - cookie: []
      description: "Open to: USER."
      parameters:
        - name: format
          in: query
          description: csv by default.
          schema:
            type: string
            enum:
              - csv
              - tsv
              - xlsx
              - json
              - jsonl
        - $ref: "#/components/parameters/filter"
        - $ref: "#/components/parameters/q"
        - $ref: "#/components/parameters/sort"
        - $ref: "#/components/parameters/fields"
        - name: headings
          in: query
          description: What heads the columns; names by default.
          schema:
            type: string
            enum:
              - names
              - labels
        - name: relations
          in: query
          description: What stands for a related record; ids by default. A title gets the id where it is not enough.
          schema:
            type: string
            enum:
              - ids
              - titles
      responses:
        "200":
          description: Every matching record.
          content:
            text/csv:
              schema:
                type: string
                format: binary
            text/tab-separated-values:
              schema:
                type: string
                format: binary
            application/vnd.openxmlformats-officedocument.spreadsheetml.sheet:
              schema:
                type: string
                format: binary
            application/json:
              schema:
                type: array
                items:
                  type: object
                  additionalProperties: true
            application/x-ndjson:
              schema:
                type: string
                format: binary
        "202":
          description: The work goes on. Ask `status` how it stands.
          content:
            application/json:
              schema:
                type: object
                properties:
                  state:
                    type: string
                  status:
                    type: string
                required:
                  - state
                  - status
        "303":
          description: "On Lambda: the file is in the bucket, at `Location`."
        4XX:
          $ref: "#/components/responses/Problem"
        5XX:
          $ref: "#/components/responses/Problem"
  /persons/export/status:
    get:
      operationId: exportStatusPerson
      summary: How an export stands
      tags:
        - Persons
      security:
        - {}
        - bearer: []
        - cookie: []
      description: "Open to: anyone."
      parameters:
        - name: job
          in: query
          description: From the answer that started it.
          schema:
            type: string
          required: true
      responses:
        "200":
          description: Its state.
          content:
            application/json:
              schema:
                type: object
                properties:
                  state:
                    type: string
                    enum:
                      - running
                      - done
                      - failed
                  done:
                    type: integer
                  total:
                    type: integer
                  result:
                    type: object
                    additionalProperties: true
                  error:
                    type: object
                    additionalProperties: true
                required:
                  - state
        4XX:
          $ref: "#/components/responses/Problem"
        5XX:
          $ref: "#/components/responses/Problem"
  /persons/import:
    post:
      operationId: importPerson
      summary: Import persons, all or nothing
      tags:
        - Persons
      security:
        - bearer: []
        - cookie: []
      description: "Open to: USER, USER."
      parameters:
        - name: dryRun
          in: query
          description: Reports the same, and writes nothing.
          schema:
            type: boolean
        - name: key
          in: query
          description: The unique field by which rows update records; `id` by default.
          schema:
            type: string
        - name: columns
          in: query
          description: 'JSON: `{"Cost":"price","Notes":null}` reads one column as a field, and leaves one out.'
          schema:
            type: string
        - name: edits
          in: query
          description: 'JSON: `{"5":{"Cost":"12"},"6":null}` replaces a cell of line 5, and leaves line 6 out.'
          schema:
            type: string
        - name: links
          in: query
          description: 'JSON: `{"Owner":{"Ada":12,"nobody":null}}` says which record a value of a relation means, or none. `"line 3"` is a row of the file with that title.'
          schema:
            type: string
        - name: decimal
          in: query
          description: Where 1,234 could be either.
          schema:
            type: string
            enum:
              - point
              - comma
        - name: dateOrder
          in: query
          description: Where 03/04/2026 could be either.
          schema:
            type: string
            enum:
              - dmy
              - mdy
              - ymd
        - name: timeZone
          in: query
          description: For times that name none; UTC by default.
          schema:
            type: string
        - name: encoding
          in: query
          description: For text that is neither Unicode nor Windows-1252.
          schema:
            type: string
        - name: sheet
          in: query
          description: The sheet of a workbook.
          schema:
            type: string
        - name: headerRow
          in: query
          description: The line that names the columns, or 0 for none; found by its names and width by default.
          schema:
            type: integer
            minimum: 0
        - name: separator
          in: query
          description: "`comma`, `semicolon`, `tab`, `bar` or any one character; told from the text by default."
          schema:
            type: string
        - name: format
          in: query
          description: Told from the content by default.
          schema:
            type: string
            enum:
              - csv
              - tsv
              - xlsx
              - json
              - jsonl
        - name: upload
          in: query
          description: "Stands for the body: a file that went through the bucket."
          schema:
            type: string
        - $ref: "#/components/parameters/Idempotency-Key"
      requestBody:
        description: The file. For long parameters, send `multipart/form-data` instead, with the file as the part `file` and each parameter as a part of its name.
        content:
          application/octet-stream:
            schema:
              type: string
              format: binary
      responses:
        "200":
          description: Imported.
          content:
            application/json:
              schema:
                type: object
                properties:
                  created:
                    type: integer
                  updated:
                    type: integer
                  warnings:
                    type: array
                    items:
                      type: object
                      properties:
                        line:
                          type: integer
                        column:
                          type: string
                        message:
                          type: string
                      required:
                        - message
                    description: What was not imported, such as the lines above the header, or could be read in another way.
                required:
                  - created
                  - updated
        "202":
          description: The work goes on. Ask `status` how it stands.
          content:
            application/json:
              schema:
                type: object
                properties:
                  state:
                    type: string
                  status:
                    type: string
                required:
                  - state
                  - status
        4XX:
          $ref: "#/components/responses/Problem"
        5XX:
          $ref: "#/components/responses/Problem"
  /persons/import/uploads:
    post:
      operationId: startImportUploadPerson
      summary: Get an address in the bucket for a large file
      tags:
        - Persons
      security:
        - bearer: []
        - cookie: []
      description: "Open to: USER, USER."
      requestBody:
        required: true
        content:
          application/json:
            example:
              size: 1
            schema:
              type: object
              properties:
                size:
                  type: integer
                  minimum: 1
              required:
                - size
          application/x-www-form-urlencoded:
            schema:
              type: object
              properties:
                size:
                  type: integer
                  minimum: 1
              required:
                - size
      responses:
        "201":
          description: Send the file there, then import with `upload`.
          content:
            application/json:
              schema:
                type: object
                properties:
                  upload:
                    type: string
                  url:
                    type: string
                  method:
                    type: string
                  headers:
                    type: object
                    additionalProperties: true
                required:
                  - upload
                  - url
                  - method
                  - headers
        "204":
          description: There is no bucket. Send the file with the import.
        4XX:
          $ref: "#/components/responses/Problem"
        5XX:
          $ref: "#/components/responses/Problem"
  /persons/import/status:
    get:
      operationId: importStatusPerson
      summary: How an import stands
      tags:
        - Persons
      security:
        - {}
        - bearer: []
        - cookie: []
      description: "Open to: anyone."
      parameters:
        - name: job
          in: query
          description: From the answer that started it.
          schema:
            type: string
          required: true
      responses:
        "200":
          description: Its state.
          content:
            application/json:
              schema:
                type: object
                properties:
                  state:
                    type: string
                    enum:
                      - running
                      - done
                      - failed
                  done:
                    type: integer
                  total:
                    type: integer
                  result:
                    type: object
                    additionalProperties: true
                  error:
                    type: object
                    additionalProperties: true
                required:
                  - state
        4XX:
          $ref: "#/components/responses/Problem"
        5XX:
          $ref: "#/components/responses/Problem"
  /items:
    get:
      operationId: listItems
      summary: List items
      tags:
        - Items
      security:
        - bearer: []
        - cookie: []
      description: "Open to: USER."
      parameters:
        - $ref: "#/components/parameters/filter"
        - $ref: "#/components/parameters/q"
        - $ref: "#/components/parameters/sort"
        - $ref: "#/components/parameters/limit"
        - $ref: "#/components/parameters/offset"
        - $ref: "#/components/parameters/after"
        - $ref: "#/components/parameters/count"
        - $ref: "#/components/parameters/include"
        - $ref: "#/components/parameters/fields"
      responses:
        "200":
          description: One page.
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/ItemPage"
        4XX:
          $ref: "#/components/responses/Problem"
        5XX:
          $ref: "#/components/responses/Problem"
    post:
      operationId: createItem
      summary: Create one item
      tags:
        - Items
      security:
        - bearer: []
        - cookie: []
      description: "Open to: TELLER."
      parameters:
        - $ref: "#/components/parameters/include"
        - $ref: "#/components/parameters/fields"
        - $ref: "#/components/parameters/Idempotency-Key"
      requestBody:
        required: true
        content:
          application/json:
            example:
              name: Example name
              model: Example model
              price: "1"
              qty: 1
            schema:
              $ref: "#/components/schemas/ItemCreate"
          application/x-www-form-urlencoded:
            schema:
              $ref: "#/components/schemas/ItemCreate"
      responses:
        "201":
          description: The item.
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/Item"
          headers:
            ETag:
              description: The record's version.
              required: true
              schema:
                type: string
            Location:
              description: Its address.
              required: true
              schema:
                type: string
        4XX:
          $ref: "#/components/responses/Problem"
        5XX:
          $ref: "#/components/responses/Problem"
  /items/groups:
    get:
      operationId: groupItems
      summary: Count and total items in groups
      tags:
        - Items
      security:
        - bearer: []
        - cookie: []
      description: "Open to: USER."
      parameters:
        - $ref: "#/components/parameters/by"
        - $ref: "#/components/parameters/sum"
        - $ref: "#/components/parameters/avg"
        - $ref: "#/components/parameters/min"
        - $ref: "#/components/parameters/max"
        - $ref: "#/components/parameters/timeZone"
        - $ref: "#/components/parameters/weekStart"
        - $ref: "#/components/parameters/withFilter"
        - $ref: "#/components/parameters/filter"
        - $ref: "#/components/parameters/q"
        - $ref: "#/components/parameters/sort"
        - $ref: "#/components/parameters/limit"
        - $ref: "#/components/parameters/offset"
      responses:
        "200":
          description: The groups.
          content:
            application/json:
              schema:
                type: object
                properties:
                  data:
                    type: array
                    items:
                      $ref: "#/components/schemas/ItemGroup"
                required:
                  - data
        4XX:
          $ref: "#/components/responses/Problem"
        5XX:
          $ref: "#/components/responses/Problem"
  /items/{id}:
    parameters:
      - name: id
        in: path
        required: true
        schema:
          type: integer
    get:
      operationId: getItem
      summary: Read one item
      tags:
        - Items
      security:
        - bearer: []
        - cookie: []
      description: "Open to: USER."
      parameters:
        - $ref: "#/components/parameters/If-None-Match"
        - $ref: "#/components/parameters/include"
        - $ref: "#/components/parameters/fields"
      responses:
        "200":
          description: The item.
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/Item"
          headers:
            ETag:
              description: The record's version.
              required: true
              schema:
                type: string
        "304":
          description: Unchanged.
        4XX:
          $ref: "#/components/responses/Problem"
        5XX:
          $ref: "#/components/responses/Problem"
    patch:
      operationId: updateItem
      summary: Change one item; absent fields are left alone
      tags:
        - Items
      security:
        - bearer: []
        - cookie: []
      description: "Open to: TELLER."
      parameters:
        - $ref: "#/components/parameters/If-Match"
        - $ref: "#/components/parameters/include"
        - $ref: "#/components/parameters/fields"
        - $ref: "#/components/parameters/Idempotency-Key"
      requestBody:
        required: true
        content:
          application/json:
            example:
              name: Example name
            schema:
              $ref: "#/components/schemas/ItemUpdate"
          application/x-www-form-urlencoded:
            schema:
              $ref: "#/components/schemas/ItemUpdate"
      responses:
        "200":
          description: The item.
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/Item"
          headers:
            ETag:
              description: The record's version.
              required: true
              schema:
                type: string
        4XX:
          $ref: "#/components/responses/Problem"
        5XX:
          $ref: "#/components/responses/Problem"
    put:
      operationId: putItem
      summary: Change one item; absent fields are left alone
      tags:
        - Items
      security:
        - bearer: []
        - cookie: []
      description: "Open to: TELLER."
      parameters:
        - $ref: "#/components/parameters/If-Match"
        - $ref: "#/components/parameters/include"
        - $ref: "#/components/parameters/fields"
        - $ref: "#/components/parameters/Idempotency-Key"
      requestBody:
        required: true
        content:
          application/json:
            example:
              name: Example name
            schema:
              $ref: "#/components/schemas/ItemUpdate"
          application/x-www-form-urlencoded:
            schema:
              $ref: "#/components/schemas/ItemUpdate"
      responses:
        "200":
          description: The item.
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/Item"
          headers:
            ETag:
              description: The record's version.
              required: true
              schema:
                type: string
        4XX:
          $ref: "#/components/responses/Problem"
        5XX:
          $ref: "#/components/responses/Problem"
    delete:
      operationId: deleteItem
      summary: Delete one item
      tags:
        - Items
      security:
        - bearer: []
        - cookie: []
      description: "Open to: SUPERVISOR."
      parameters:
        - $ref: "#/components/parameters/If-Match"
        - $ref: "#/components/parameters/Idempotency-Key"
      responses:
        "204":
          description: Deleted.
        4XX:
          $ref: "#/components/responses/Problem"
        5XX:
          $ref: "#/components/responses/Problem"
  /-/dry-run/delete/items:
    get:
      tags:
        - Items
      security:
        - bearer: []
        - cookie: []
      description: "Open to: SUPERVISOR."
      operationId: item_deleteDryRun
      summary: Say what deleting some items would do
      parameters:
        - name: id
          in: query
          description: Once for each record.
          schema:
            type: array
            items:
              type: integer
            minItems: 1
            maxItems: 1000
          required: true
      responses:
        "200":
          description: Nothing has been deleted.
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/Haricot.DeleteDryRun"
        4XX:
          $ref: "#/components/responses/Problem"
        5XX:
          $ref: "#/components/responses/Problem"
  /-/deleted/items:
    get:
      tags:
        - Items
      security:
        - bearer: []
        - cookie: []
      description: "Open to: TELLER."
      operationId: item_deleted
      summary: List the deleted items that you can restore
      parameters:
        - name: id
          in: query
          description: Only this record.
          schema:
            type: string
        - name: limit
          in: query
          description: 25 by default.
          schema:
            type: integer
            minimum: 1
            maximum: 200
        - $ref: "#/components/parameters/after"
      responses:
        "200":
          description: One page, newest first.
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/LoggedChanges"
        4XX:
          $ref: "#/components/responses/Problem"
        5XX:
          $ref: "#/components/responses/Problem"
  /items/{id}/history:
    parameters:
      - name: id
        in: path
        required: true
        schema:
          type: integer
    get:
      tags:
        - Items
      responses:
        "200":
          description: One page, newest first.
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/LoggedChanges"
        4XX:
          $ref: "#/components/responses/Problem"
        5XX:
          $ref: "#/components/responses/Problem"
      security:
        - bearer: []
        - cookie: []
      description: "Open to: TELLER."
      operationId: itemHistory
      summary: List the changes to one item
      parameters:
        - name: limit
          in: query
          description: 25 by default.
          schema:
            type: integer
            minimum: 1
            maximum: 200
        - $ref: "#/components/parameters/after"
  /items/{id}/revert:
    parameters:
      - name: id
        in: path
        required: true
        schema:
          type: integer
    post:
      tags:
        - Items
      responses:
        "200":
          description: The item.
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/Item"
        4XX:
          $ref: "#/components/responses/Problem"
        5XX:
          $ref: "#/components/responses/Problem"
      security:
        - bearer: []
        - cookie: []
      description: "Open to: TELLER."
      operationId: revertItem
      summary: Give one item the values that it had just after a change
      parameters:
        - $ref: "#/components/parameters/If-Match"
        - $ref: "#/components/parameters/Idempotency-Key"
        - $ref: "#/components/parameters/include"
        - $ref: "#/components/parameters/fields"
      requestBody:
        required: true
        content:
          application/json:
            example:
              change: Example change
            schema:
              type: object
              properties:
                change:
                  type: string
                version:
                  type: string
                before:
                  type: boolean
                  description: Goes to the values from just before the change.
                skipMissing:
                  type: boolean
                  description: Goes on without the related records that are gone.
              required:
                - change
          application/x-www-form-urlencoded:
            schema:
              type: object
              properties:
                change:
                  type: string
                version:
                  type: string
                before:
                  type: boolean
                  description: Goes to the values from just before the change.
                skipMissing:
                  type: boolean
                  description: Goes on without the related records that are gone.
              required:
                - change
  /items/{id}/restore:
    parameters:
      - name: id
        in: path
        required: true
        schema:
          type: integer
    post:
      tags:
        - Items
      responses:
        "200":
          description: The item.
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/Item"
        4XX:
          $ref: "#/components/responses/Problem"
        5XX:
          $ref: "#/components/responses/Problem"
      security:
        - bearer: []
        - cookie: []
      description: "Open to: TELLER."
      operationId: restoreItem
      summary: Bring a deleted item back
      parameters:
        - $ref: "#/components/parameters/Idempotency-Key"
        - $ref: "#/components/parameters/include"
        - $ref: "#/components/parameters/fields"
        - name: alone
          in: query
          description: Leaves out what its delete took along. It needs the update rule.
          schema:
            type: boolean
      requestBody:
        required: false
        content:
          application/json:
            example: {}
            schema:
              $ref: "#/components/schemas/ItemUpdate"
          application/x-www-form-urlencoded:
            schema:
              $ref: "#/components/schemas/ItemUpdate"
  /items/export:
    get:
      operationId: exportItem
      summary: Export items
      tags:
        - Items
      security:
        - bearer: []
        - cookie: []
      description: "Open to: USER."
      parameters:
        - name: format
          in: query
          description: csv by default.
          schema:
            type: string
            enum:
              - csv
              - tsv
              - xlsx
              - json
              - jsonl
        - $ref: "#/components/parameters/filter"
        - $ref: "#/components/parameters/q"
        - $ref: "#/components/parameters/sort"
        - $ref: "#/components/parameters/fields"
        - name: headings
          in: query
          description: What heads the columns; names by default.
          schema:
            type: string
            enum:
              - names
              - labels
        - name: relations
          in: query
          description: What stands for a related record; ids by default. A title gets the id where it is not enough.
          schema:
            type: string
            enum:
              - ids
              - titles
      responses:
        "200":
          description: Every matching record.
          content:
            text/csv:
              schema:
                type: string
                format: binary
            text/tab-separated-values:
              schema:
                type: string
                format: binary
            application/vnd.openxmlformats-officedocument.spreadsheetml.sheet:
              schema:
                type: string
                format: binary
            application/json:
              schema:
                type: array
                items:
                  type: object
                  additionalProperties: true
            application/x-ndjson:
              schema:
                type: string
                format: binary
        "202":
          description: The work goes on. Ask `status` how it stands.
          content:
            application/json:
              schema:
                type: object
                properties:
                  state:
                    type: string
                  status:
                    type: string
                required:
                  - state
                  - status
        "303":
          description: "On Lambda: the file is in the bucket, at `Location`."
        4XX:
          $ref: "#/components/responses/Problem"
        5XX:
          $ref: "#/components/responses/Problem"
  /items/export/status:
    get:
      operationId: exportStatusItem
      summary: How an export stands
      tags:
        - Items
      security:
        - {}
        - bearer: []
        - cookie: []
      description: "Open to: anyone."
      parameters:
        - name: job
          in: query
          description: From the answer that started it.
          schema:
            type: string
          required: true
      responses:
        "200":
          description: Its state.
          content:
            application/json:
              schema:
                type: object
                properties:
                  state:
                    type: string
                    enum:
                      - running
                      - done
                      - failed
                  done:
                    type: integer
                  total:
                    type: integer
                  result:
                    type: object
                    additionalProperties: true
                  error:
                    type: object
                    additionalProperties: true
                required:
                  - state
        4XX:
          $ref: "#/components/responses/Problem"
        5XX:
          $ref: "#/components/responses/Problem"
  /items/import:
    post:
      operationId: importItem
      summary: Import items, all or nothing
      tags:
        - Items
      security:
        - bearer: []
        - cookie: []
      description: "Open to: TELLER, TELLER."
      parameters:
        - name: dryRun
          in: query
          description: Reports the same, and writes nothing.
          schema:
            type: boolean
        - name: key
          in: query
          description: The unique field by which rows update records; `id` by default.
          schema:
            type: string
        - name: columns
          in: query
          description: 'JSON: `{"Cost":"price","Notes":null}` reads one column as a field, and leaves one out.'
          schema:
            type: string
        - name: edits
          in: query
          description: 'JSON: `{"5":{"Cost":"12"},"6":null}` replaces a cell of line 5, and leaves line 6 out.'
          schema:
            type: string
        - name: links
          in: query
          description: 'JSON: `{"Owner":{"Ada":12,"nobody":null}}` says which record a value of a relation means, or none. `"line 3"` is a row of the file with that title.'
          schema:
            type: string
        - name: decimal
          in: query
          description: Where 1,234 could be either.
          schema:
            type: string
            enum:
              - point
              - comma
        - name: dateOrder
          in: query
          description: Where 03/04/2026 could be either.
          schema:
            type: string
            enum:
              - dmy
              - mdy
              - ymd
        - name: timeZone
          in: query
          description: For times that name none; UTC by default.
          schema:
            type: string
        - name: encoding
          in: query
          description: For text that is neither Unicode nor Windows-1252.
          schema:
            type: string
        - name: sheet
          in: query
          description: The sheet of a workbook.
          schema:
            type: string
        - name: headerRow
          in: query
          description: The line that names the columns, or 0 for none; found by its names and width by default.
          schema:
            type: integer
            minimum: 0
        - name: separator
          in: query
          description: "`comma`, `semicolon`, `tab`, `bar` or any one character; told from the text by default."
          schema:
            type: string
        - name: format
          in: query
          description: Told from the content by default.
          schema:
            type: string
            enum:
              - csv
              - tsv
              - xlsx
              - json
              - jsonl
        - name: upload
          in: query
          description: "Stands for the body: a file that went through the bucket."
          schema:
            type: string
        - $ref: "#/components/parameters/Idempotency-Key"
      requestBody:
        description: The file. For long parameters, send `multipart/form-data` instead, with the file as the part `file` and each parameter as a part of its name.
        content:
          application/octet-stream:
            schema:
              type: string
              format: binary
      responses:
        "200":
          description: Imported.
          content:
            application/json:
              schema:
                type: object
                properties:
                  created:
                    type: integer
                  updated:
                    type: integer
                  warnings:
                    type: array
                    items:
                      type: object
                      properties:
                        line:
                          type: integer
                        column:
                          type: string
                        message:
                          type: string
                      required:
                        - message
                    description: What was not imported, such as the lines above the header, or could be read in another way.
                required:
                  - created
                  - updated
        "202":
          description: The work goes on. Ask `status` how it stands.
          content:
            application/json:
              schema:
                type: object
                properties:
                  state:
                    type: string
                  status:
                    type: string
                required:
                  - state
                  - status
        4XX:
          $ref: "#/components/responses/Problem"
        5XX:
          $ref: "#/components/responses/Problem"
  /items/import/uploads:
    post:
      operationId: startImportUploadItem
      summary: Get an address in the bucket for a large file
      tags:
        - Items
      security:
        - bearer: []
        - cookie: []
      description: "Open to: TELLER, TELLER."
      requestBody:
        required: true
        content:
          application/json:
            example:
              size: 1
            schema:
              type: object
              properties:
                size:
                  type: integer
                  minimum: 1
              required:
                - size
          application/x-www-form-urlencoded:
            schema:
              type: object
              properties:
                size:
                  type: integer
                  minimum: 1
              required:
                - size
      responses:
        "201":
          description: Send the file there, then import with `upload`.
          content:
            application/json:
              schema:
                type: object
                properties:
                  upload:
                    type: string
                  url:
                    type: string
                  method:
                    type: string
                  headers:
                    type: object
                    additionalProperties: true
                required:
                  - upload
                  - url
                  - method
                  - headers
        "204":
          description: There is no bucket. Send the file with the import.
        4XX:
          $ref: "#/components/responses/Problem"
        5XX:
          $ref: "#/components/responses/Problem"
  /items/import/status:
    get:
      operationId: importStatusItem
      summary: How an import stands
      tags:
        - Items
      security:
        - {}
        - bearer: []
        - cookie: []
      description: "Open to: anyone."
      parameters:
        - name: job
          in: query
          description: From the answer that started it.
          schema:
            type: string
          required: true
      responses:
        "200":
          description: Its state.
          content:
            application/json:
              schema:
                type: object
                properties:
                  state:
                    type: string
                    enum:
                      - running
                      - done
                      - failed
                  done:
                    type: integer
                  total:
                    type: integer
                  result:
                    type: object
                    additionalProperties: true
                  error:
                    type: object
                    additionalProperties: true
                required:
                  - state
        4XX:
          $ref: "#/components/responses/Problem"
        5XX:
          $ref: "#/components/responses/Problem"
  /books:
    get:
      operationId: listBooks
      summary: List books
      tags:
        - Books
      security:
        - {}
        - bearer: []
        - cookie: []
      description: "Open to: anyone."
      parameters:
        - $ref: "#/components/parameters/filter"
        - $ref: "#/components/parameters/q"
        - $ref: "#/components/parameters/sort"
        - $ref: "#/components/parameters/limit"
        - $ref: "#/components/parameters/offset"
        - $ref: "#/components/parameters/after"
        - $ref: "#/components/parameters/count"
        - $ref: "#/components/parameters/include"
        - $ref: "#/components/parameters/fields"
      responses:
        "200":
          description: One page.
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/BookPage"
        4XX:
          $ref: "#/components/responses/Problem"
        5XX:
          $ref: "#/components/responses/Problem"
    post:
      operationId: createBook
      summary: Create one book
      tags:
        - Books
      security:
        - bearer: []
        - cookie: []
      description: "Open to: SUPERVISOR."
      parameters:
        - $ref: "#/components/parameters/include"
        - $ref: "#/components/parameters/fields"
        - $ref: "#/components/parameters/Idempotency-Key"
      requestBody:
        required: true
        content:
          application/json:
            example:
              name: Example name
              price: "1"
            schema:
              $ref: "#/components/schemas/BookCreate"
          application/x-www-form-urlencoded:
            schema:
              $ref: "#/components/schemas/BookCreate"
      responses:
        "201":
          description: The book.
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/Book"
          headers:
            ETag:
              description: The record's version.
              required: true
              schema:
                type: string
            Location:
              description: Its address.
              required: true
              schema:
                type: string
        4XX:
          $ref: "#/components/responses/Problem"
        5XX:
          $ref: "#/components/responses/Problem"
  /books/groups:
    get:
      operationId: groupBooks
      summary: Count and total books in groups
      tags:
        - Books
      security:
        - {}
        - bearer: []
        - cookie: []
      description: "Open to: anyone."
      parameters:
        - $ref: "#/components/parameters/by"
        - $ref: "#/components/parameters/sum"
        - $ref: "#/components/parameters/avg"
        - $ref: "#/components/parameters/min"
        - $ref: "#/components/parameters/max"
        - $ref: "#/components/parameters/timeZone"
        - $ref: "#/components/parameters/weekStart"
        - $ref: "#/components/parameters/withFilter"
        - $ref: "#/components/parameters/filter"
        - $ref: "#/components/parameters/q"
        - $ref: "#/components/parameters/sort"
        - $ref: "#/components/parameters/limit"
        - $ref: "#/components/parameters/offset"
      responses:
        "200":
          description: The groups.
          content:
            application/json:
              schema:
                type: object
                properties:
                  data:
                    type: array
                    items:
                      $ref: "#/components/schemas/BookGroup"
                required:
                  - data
        4XX:
          $ref: "#/components/responses/Problem"
        5XX:
          $ref: "#/components/responses/Problem"
  /books/{id}:
    parameters:
      - name: id
        in: path
        required: true
        schema:
          type: integer
    get:
      operationId: getBook
      summary: Read one book
      tags:
        - Books
      security:
        - {}
        - bearer: []
        - cookie: []
      description: "Open to: anyone."
      parameters:
        - $ref: "#/components/parameters/If-None-Match"
        - $ref: "#/components/parameters/include"
        - $ref: "#/components/parameters/fields"
      responses:
        "200":
          description: The book.
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/Book"
          headers:
            ETag:
              description: The record's version.
              required: true
              schema:
                type: string
        "304":
          description: Unchanged.
        4XX:
          $ref: "#/components/responses/Problem"
        5XX:
          $ref: "#/components/responses/Problem"
    patch:
      operationId: updateBook
      summary: Change one book; absent fields are left alone
      tags:
        - Books
      security:
        - bearer: []
        - cookie: []
      description: "Open to: SUPERVISOR."
      parameters:
        - $ref: "#/components/parameters/If-Match"
        - $ref: "#/components/parameters/include"
        - $ref: "#/components/parameters/fields"
        - $ref: "#/components/parameters/Idempotency-Key"
      requestBody:
        required: true
        content:
          application/json:
            example:
              name: Example name
            schema:
              $ref: "#/components/schemas/BookUpdate"
          application/x-www-form-urlencoded:
            schema:
              $ref: "#/components/schemas/BookUpdate"
      responses:
        "200":
          description: The book.
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/Book"
          headers:
            ETag:
              description: The record's version.
              required: true
              schema:
                type: string
        4XX:
          $ref: "#/components/responses/Problem"
        5XX:
          $ref: "#/components/responses/Problem"
    put:
      operationId: putBook
      summary: Change one book; absent fields are left alone
      tags:
        - Books
      security:
        - bearer: []
        - cookie: []
      description: "Open to: SUPERVISOR."
      parameters:
        - $ref: "#/components/parameters/If-Match"
        - $ref: "#/components/parameters/include"
        - $ref: "#/components/parameters/fields"
        - $ref: "#/components/parameters/Idempotency-Key"
      requestBody:
        required: true
        content:
          application/json:
            example:
              name: Example name
            schema:
              $ref: "#/components/schemas/BookUpdate"
          application/x-www-form-urlencoded:
            schema:
              $ref: "#/components/schemas/BookUpdate"
      responses:
        "200":
          description: The book.
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/Book"
          headers:
            ETag:
              description: The record's version.
              required: true
              schema:
                type: string
        4XX:
          $ref: "#/components/responses/Problem"
        5XX:
          $ref: "#/components/responses/Problem"
    delete:
      operationId: deleteBook
      summary: Delete one book
      tags:
        - Books
      security:
        - bearer: []
        - cookie: []
      description: "Open to: SUPERVISOR."
      parameters:
        - $ref: "#/components/parameters/If-Match"
        - $ref: "#/components/parameters/Idempotency-Key"
      responses:
        "204":
          description: Deleted.
        4XX:
          $ref: "#/components/responses/Problem"
        5XX:
          $ref: "#/components/responses/Problem"
  /-/dry-run/delete/books:
    get:
      tags:
        - Books
      security:
        - bearer: []
        - cookie: []
      description: "Open to: SUPERVISOR."
      operationId: book_deleteDryRun
      summary: Say what deleting some books would do
      parameters:
        - name: id
          in: query
          description: Once for each record.
          schema:
            type: array
            items:
              type: integer
            minItems: 1
            maxItems: 1000
          required: true
      responses:
        "200":
          description: Nothing has been deleted.
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/Haricot.DeleteDryRun"
        4XX:
          $ref: "#/components/responses/Problem"
        5XX:
          $ref: "#/components/responses/Problem"
  /-/deleted/books:
    get:
      tags:
        - Books
      security:
        - bearer: []
        - cookie: []
      description: "Open to: SUPERVISOR."
      operationId: book_deleted
      summary: List the deleted books that you can restore
      parameters:
        - name: id
          in: query
          description: Only this record.
          schema:
            type: string
        - name: limit
          in: query
          description: 25 by default.
          schema:
            type: integer
            minimum: 1
            maximum: 200
        - $ref: "#/components/parameters/after"
      responses:
        "200":
          description: One page, newest first.
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/LoggedChanges"
        4XX:
          $ref: "#/components/responses/Problem"
        5XX:
          $ref: "#/components/responses/Problem"
  /books/{id}/history:
    parameters:
      - name: id
        in: path
        required: true
        schema:
          type: integer
    get:
      tags:
        - Books
      responses:
        "200":
          description: One page, newest first.
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/LoggedChanges"
        4XX:
          $ref: "#/components/responses/Problem"
        5XX:
          $ref: "#/components/responses/Problem"
      security:
        - {}
        - bearer: []
        - cookie: []
      description: "Open to: anyone."
      operationId: bookHistory
      summary: List the changes to one book
      parameters:
        - name: limit
          in: query
          description: 25 by default.
          schema:
            type: integer
            minimum: 1
            maximum: 200
        - $ref: "#/components/parameters/after"
  /books/{id}/revert:
    parameters:
      - name: id
        in: path
        required: true
        schema:
          type: integer
    post:
      tags:
        - Books
      responses:
        "200":
          description: The book.
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/Book"
        4XX:
          $ref: "#/components/responses/Problem"
        5XX:
          $ref: "#/components/responses/Problem"
      security:
        - bearer: []
        - cookie: []
      description: "Open to: SUPERVISOR."
      operationId: revertBook
      summary: Give one book the values that it had just after a change
      parameters:
        - $ref: "#/components/parameters/If-Match"
        - $ref: "#/components/parameters/Idempotency-Key"
        - $ref: "#/components/parameters/include"
        - $ref: "#/components/parameters/fields"
      requestBody:
        required: true
        content:
          application/json:
            example:
              change: Example change
            schema:
              type: object
              properties:
                change:
                  type: string
                version:
                  type: string
                before:
                  type: boolean
                  description: Goes to the values from just before the change.
                skipMissing:
                  type: boolean
                  description: Goes on without the related records that are gone.
              required:
                - change
          application/x-www-form-urlencoded:
            schema:
              type: object
              properties:
                change:
                  type: string
                version:
                  type: string
                before:
                  type: boolean
                  description: Goes to the values from just before the change.
                skipMissing:
                  type: boolean
                  description: Goes on without the related records that are gone.
              required:
                - change
  /books/{id}/restore:
    parameters:
      - name: id
        in: path
        required: true
        schema:
          type: integer
    post:
      tags:
        - Books
      responses:
        "200":
          description: The book.
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/Book"
        4XX:
          $ref: "#/components/responses/Problem"
        5XX:
          $ref: "#/components/responses/Problem"
      security:
        - bearer: []
        - cookie: []
      description: "Open to: SUPERVISOR."
      operationId: restoreBook
      summary: Bring a deleted book back
      parameters:
        - $ref: "#/components/parameters/Idempotency-Key"
        - $ref: "#/components/parameters/include"
        - $ref: "#/components/parameters/fields"
        - name: alone
          in: query
          description: Leaves out what its delete took along. It needs the update rule.
          schema:
            type: boolean
      requestBody:
        required: false
        content:
          application/json:
            example: {}
            schema:
              $ref: "#/components/schemas/BookUpdate"
          application/x-www-form-urlencoded:
            schema:
              $ref: "#/components/schemas/BookUpdate"
  /books/export:
    get:
      operationId: exportBook
      summary: Export books
      tags:
        - Books
      security:
        - {}
        - bearer: []
        - cookie: []
      description: "Open to: anyone."
      parameters:
        - name: format
          in: query
          description: csv by default.
          schema:
            type: string
            enum:
              - csv
              - tsv
              - xlsx
              - json
              - jsonl
        - $ref: "#/components/parameters/filter"
        - $ref: "#/components/parameters/q"
        - $ref: "#/components/parameters/sort"
        - $ref: "#/components/parameters/fields"
        - name: headings
          in: query
          description: What heads the columns; names by default.
          schema:
            type: string
            enum:
              - names
              - labels
        - name: relations
          in: query
          description: What stands for a related record; ids by default. A title gets the id where it is not enough.
          schema:
            type: string
            enum:
              - ids
              - titles
      responses:
        "200":
          description: Every matching record.
          content:
            text/csv:
              schema:
                type: string
                format: binary
            text/tab-separated-values:
              schema:
                type: string
                format: binary
            application/vnd.openxmlformats-officedocument.spreadsheetml.sheet:
              schema:
                type: string
                format: binary
            application/json:
              schema:
                type: array
                items:
                  type: object
                  additionalProperties: true
            application/x-ndjson:
              schema:
                type: string
                format: binary
        "202":
          description: The work goes on. Ask `status` how it stands.
          content:
            application/json:
              schema:
                type: object
                properties:
                  state:
                    type: string
                  status:
                    type: string
                required:
                  - state
                  - status
        "303":
          description: "On Lambda: the file is in the bucket, at `Location`."
        4XX:
          $ref: "#/components/responses/Problem"
        5XX:
          $ref: "#/components/responses/Problem"
  /books/export/status:
    get:
      operationId: exportStatusBook
      summary: How an export stands
      tags:
        - Books
      security:
        - {}
        - bearer: []
        - cookie: []
      description: "Open to: anyone."
      parameters:
        - name: job
          in: query
          description: From the answer that started it.
          schema:
            type: string
          required: true
      responses:
        "200":
          description: Its state.
          content:
            application/json:
              schema:
                type: object
                properties:
                  state:
                    type: string
                    enum:
                      - running
                      - done
                      - failed
                  done:
                    type: integer
                  total:
                    type: integer
                  result:
                    type: object
                    additionalProperties: true
                  error:
                    type: object
                    additionalProperties: true
                required:
                  - state
        4XX:
          $ref: "#/components/responses/Problem"
        5XX:
          $ref: "#/components/responses/Problem"
  /books/import:
    post:
      operationId: importBook
      summary: Import books, all or nothing
      tags:
        - Books
      security:
        - bearer: []
        - cookie: []
      description: "Open to: SUPERVISOR, SUPERVISOR."
      parameters:
        - name: dryRun
          in: query
          description: Reports the same, and writes nothing.
          schema:
            type: boolean
        - name: key
          in: query
          description: The unique field by which rows update records; `id` by default.
          schema:
            type: string
        - name: columns
          in: query
          description: 'JSON: `{"Cost":"price","Notes":null}` reads one column as a field, and leaves one out.'
          schema:
            type: string
        - name: edits
          in: query
          description: 'JSON: `{"5":{"Cost":"12"},"6":null}` replaces a cell of line 5, and leaves line 6 out.'
          schema:
            type: string
        - name: links
          in: query
          description: 'JSON: `{"Owner":{"Ada":12,"nobody":null}}` says which record a value of a relation means, or none. `"line 3"` is a row of the file with that title.'
          schema:
            type: string
        - name: decimal
          in: query
          description: Where 1,234 could be either.
          schema:
            type: string
            enum:
              - point
              - comma
        - name: dateOrder
          in: query
          description: Where 03/04/2026 could be either.
          schema:
            type: string
            enum:
              - dmy
              - mdy
              - ymd
        - name: timeZone
          in: query
          description: For times that name none; UTC by default.
          schema:
            type: string
        - name: encoding
          in: query
          description: For text that is neither Unicode nor Windows-1252.
          schema:
            type: string
        - name: sheet
          in: query
          description: The sheet of a workbook.
          schema:
            type: string
        - name: headerRow
          in: query
          description: The line that names the columns, or 0 for none; found by its names and width by default.
          schema:
            type: integer
            minimum: 0
        - name: separator
          in: query
          description: "`comma`, `semicolon`, `tab`, `bar` or any one character; told from the text by default."
          schema:
            type: string
        - name: format
          in: query
          description: Told from the content by default.
          schema:
            type: string
            enum:
              - csv
              - tsv
              - xlsx
              - json
              - jsonl
        - name: upload
          in: query
          description: "Stands for the body: a file that went through the bucket."
          schema:
            type: string
        - $ref: "#/components/parameters/Idempotency-Key"
      requestBody:
        description: The file. For long parameters, send `multipart/form-data` instead, with the file as the part `file` and each parameter as a part of its name.
        content:
          application/octet-stream:
            schema:
              type: string
              format: binary
      responses:
        "200":
          description: Imported.
          content:
            application/json:
              schema:
                type: object
                properties:
                  created:
                    type: integer
                  updated:
                    type: integer
                  warnings:
                    type: array
                    items:
                      type: object
                      properties:
                        line:
                          type: integer
                        column:
                          type: string
                        message:
                          type: string
                      required:
                        - message
                    description: What was not imported, such as the lines above the header, or could be read in another way.
                required:
                  - created
                  - updated
        "202":
          description: The work goes on. Ask `status` how it stands.
          content:
            application/json:
              schema:
                type: object
                properties:
                  state:
                    type: string
                  status:
                    type: string
                required:
                  - state
                  - status
        4XX:
          $ref: "#/components/responses/Problem"
        5XX:
          $ref: "#/components/responses/Problem"
  /books/import/uploads:
    post:
      operationId: startImportUploadBook
      summary: Get an address in the bucket for a large file
      tags:
        - Books
      security:
        - bearer: []
        - cookie: []
      description: "Open to: SUPERVISOR, SUPERVISOR."
      requestBody:
        required: true
        content:
          application/json:
            example:
              size: 1
            schema:
              type: object
              properties:
                size:
                  type: integer
                  minimum: 1
              required:
                - size
          application/x-www-form-urlencoded:
            schema:
              type: object
              properties:
                size:
                  type: integer
                  minimum: 1
              required:
                - size
      responses:
        "201":
          description: Send the file there, then import with `upload`.
          content:
            application/json:
              schema:
                type: object
                properties:
                  upload:
                    type: string
                  url:
                    type: string
                  method:
                    type: string
                  headers:
                    type: object
                    additionalProperties: true
                required:
                  - upload
                  - url
                  - method
                  - headers
        "204":
          description: There is no bucket. Send the file with the import.
        4XX:
          $ref: "#/components/responses/Problem"
        5XX:
          $ref: "#/components/responses/Problem"
  /books/import/status:
    get:
      operationId: importStatusBook
      summary: How an import stands
      tags:
        - Books
      security:
        - {}
        - bearer: []
        - cookie: []
      description: "Open to: anyone."
      parameters:
        - name: job
          in: query
          description: From the answer that started it.
          schema:
            type: string
          required: true
      responses:
        "200":
          description: Its state.
          content:
            application/json:
              schema:
                type: object
                properties:
                  state:
                    type: string
                    enum:
                      - running
                      - done
                      - failed
                  done:
                    type: integer
                  total:
                    type: integer
                  result:
                    type: object
                    additionalProperties: true
                  error:
                    type: object
                    additionalProperties: true
                required:
                  - state
        4XX:
          $ref: "#/components/responses/Problem"
        5XX:
          $ref: "#/components/responses/Problem"
  /orders:
    get:
      operationId: listOrders
      summary: List orders
      tags:
        - Orders
      security:
        - bearer: []
        - cookie: []
      description: "Open to: USER (some records), TELLER."
      parameters:
        - $ref: "#/components/parameters/filter"
        - $ref: "#/components/parameters/q"
        - $ref: "#/components/parameters/sort"
        - $ref: "#/components/parameters/limit"
        - $ref: "#/components/parameters/offset"
        - $ref: "#/components/parameters/after"
        - $ref: "#/components/parameters/count"
        - $ref: "#/components/parameters/include"
        - $ref: "#/components/parameters/fields"
      responses:
        "200":
          description: One page.
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/OrderPage"
        4XX:
          $ref: "#/components/responses/Problem"
        5XX:
          $ref: "#/components/responses/Problem"
    post:
      operationId: createOrder
      summary: Create one order
      tags:
        - Orders
      security:
        - bearer: []
        - cookie: []
      description: "Open to: nobody."
      parameters:
        - $ref: "#/components/parameters/include"
        - $ref: "#/components/parameters/fields"
        - $ref: "#/components/parameters/Idempotency-Key"
      requestBody:
        required: true
        content:
          application/json:
            example:
              currency: ncy
              total: "1"
            schema:
              $ref: "#/components/schemas/OrderCreate"
          application/x-www-form-urlencoded:
            schema:
              $ref: "#/components/schemas/OrderCreate"
      responses:
        "201":
          description: The order.
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/Order"
          headers:
            ETag:
              description: The record's version.
              required: true
              schema:
                type: string
            Location:
              description: Its address.
              required: true
              schema:
                type: string
        4XX:
          $ref: "#/components/responses/Problem"
        5XX:
          $ref: "#/components/responses/Problem"
  /orders/groups:
    get:
      operationId: groupOrders
      summary: Count and total orders in groups
      tags:
        - Orders
      security:
        - bearer: []
        - cookie: []
      description: "Open to: USER (some records), TELLER."
      parameters:
        - $ref: "#/components/parameters/by"
        - $ref: "#/components/parameters/sum"
        - $ref: "#/components/parameters/avg"
        - $ref: "#/components/parameters/min"
        - $ref: "#/components/parameters/max"
        - $ref: "#/components/parameters/timeZone"
        - $ref: "#/components/parameters/weekStart"
        - $ref: "#/components/parameters/withFilter"
        - $ref: "#/components/parameters/filter"
        - $ref: "#/components/parameters/q"
        - $ref: "#/components/parameters/sort"
        - $ref: "#/components/parameters/limit"
        - $ref: "#/components/parameters/offset"
      responses:
        "200":
          description: The groups.
          content:
            application/json:
              schema:
                type: object
                properties:
                  data:
                    type: array
                    items:
                      $ref: "#/components/schemas/OrderGroup"
                required:
                  - data
        4XX:
          $ref: "#/components/responses/Problem"
        5XX:
          $ref: "#/components/responses/Problem"
  /orders/{id}:
    parameters:
      - name: id
        in: path
        required: true
        schema:
          type: integer
    get:
      operationId: getOrder
      summary: Read one order
      tags:
        - Orders
      security:
        - bearer: []
        - cookie: []
      description: "Open to: USER (some records), TELLER."
      parameters:
        - $ref: "#/components/parameters/If-None-Match"
        - $ref: "#/components/parameters/include"
        - $ref: "#/components/parameters/fields"
      responses:
        "200":
          description: The order.
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/Order"
          headers:
            ETag:
              description: The record's version.
              required: true
              schema:
                type: string
        "304":
          description: Unchanged.
        4XX:
          $ref: "#/components/responses/Problem"
        5XX:
          $ref: "#/components/responses/Problem"
    patch:
      operationId: updateOrder
      summary: Change one order; absent fields are left alone
      tags:
        - Orders
      security:
        - bearer: []
        - cookie: []
      description: "Open to: nobody."
      parameters:
        - $ref: "#/components/parameters/If-Match"
        - $ref: "#/components/parameters/include"
        - $ref: "#/components/parameters/fields"
        - $ref: "#/components/parameters/Idempotency-Key"
      requestBody:
        required: true
        content:
          application/json:
            example:
              currency: ncy
            schema:
              $ref: "#/components/schemas/OrderUpdate"
          application/x-www-form-urlencoded:
            schema:
              $ref: "#/components/schemas/OrderUpdate"
      responses:
        "200":
          description: The order.
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/Order"
          headers:
            ETag:
              description: The record's version.
              required: true
              schema:
                type: string
        4XX:
          $ref: "#/components/responses/Problem"
        5XX:
          $ref: "#/components/responses/Problem"
    put:
      operationId: putOrder
      summary: Change one order; absent fields are left alone
      tags:
        - Orders
      security:
        - bearer: []
        - cookie: []
      description: "Open to: nobody."
      parameters:
        - $ref: "#/components/parameters/If-Match"
        - $ref: "#/components/parameters/include"
        - $ref: "#/components/parameters/fields"
        - $ref: "#/components/parameters/Idempotency-Key"
      requestBody:
        required: true
        content:
          application/json:
            example:
              currency: ncy
            schema:
              $ref: "#/components/schemas/OrderUpdate"
          application/x-www-form-urlencoded:
            schema:
              $ref: "#/components/schemas/OrderUpdate"
      responses:
        "200":
          description: The order.
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/Order"
          headers:
            ETag:
              description: The record's version.
              required: true
              schema:
                type: string
        4XX:
          $ref: "#/components/responses/Problem"
        5XX:
          $ref: "#/components/responses/Problem"
    delete:
      operationId: deleteOrder
      summary: Delete one order
      tags:
        - Orders
      security:
        - bearer: []
        - cookie: []
      description: "Open to: SUPERVISOR."
      parameters:
        - $ref: "#/components/parameters/If-Match"
        - $ref: "#/components/parameters/Idempotency-Key"
      responses:
        "204":
          description: Deleted.
        4XX:
          $ref: "#/components/responses/Problem"
        5XX:
          $ref: "#/components/responses/Problem"
  /orders/{id}/actions/cancel:
    parameters:
      - name: id
        in: path
        required: true
        schema:
          type: integer
    post:
      operationId: cancelOrder
      summary: "Cancel order: one order"
      tags:
        - Orders
      security:
        - bearer: []
        - cookie: []
      description: |-
        It gives 409 where the order is not in the state that it needs.

        Open to: USER (some records), TELLER.
      parameters:
        - $ref: "#/components/parameters/If-Match"
        - $ref: "#/components/parameters/include"
        - $ref: "#/components/parameters/fields"
        - $ref: "#/components/parameters/Idempotency-Key"
        - name: file
          in: query
          description: Gives the action's file as `_file` on the record.
          schema:
            type: string
            enum:
              - base64
      requestBody:
        required: false
        content:
          application/json:
            example: {}
            schema:
              type: object
              properties:
                version:
                  type: string
                  description: Runs only if the record still has it.
          application/x-www-form-urlencoded:
            schema:
              type: object
              properties:
                version:
                  type: string
                  description: Runs only if the record still has it.
      responses:
        "200":
          description: The order, or the action's file.
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/Order"
            "*/*": {}
        4XX:
          $ref: "#/components/responses/Problem"
        5XX:
          $ref: "#/components/responses/Problem"
  /-/dry-run/delete/orders:
    get:
      tags:
        - Orders
      security:
        - bearer: []
        - cookie: []
      description: "Open to: SUPERVISOR."
      operationId: order_deleteDryRun
      summary: Say what deleting some orders would do
      parameters:
        - name: id
          in: query
          description: Once for each record.
          schema:
            type: array
            items:
              type: integer
            minItems: 1
            maxItems: 1000
          required: true
      responses:
        "200":
          description: Nothing has been deleted.
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/Haricot.DeleteDryRun"
        4XX:
          $ref: "#/components/responses/Problem"
        5XX:
          $ref: "#/components/responses/Problem"
  /-/deleted/orders:
    get:
      tags:
        - Orders
      security:
        - bearer: []
        - cookie: []
      description: "Open to: SUPERVISOR."
      operationId: order_deleted
      summary: List the deleted orders that you can restore
      parameters:
        - name: id
          in: query
          description: Only this record.
          schema:
            type: string
        - name: limit
          in: query
          description: 25 by default.
          schema:
            type: integer
            minimum: 1
            maximum: 200
        - $ref: "#/components/parameters/after"
      responses:
        "200":
          description: One page, newest first.
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/LoggedChanges"
        4XX:
          $ref: "#/components/responses/Problem"
        5XX:
          $ref: "#/components/responses/Problem"
  /orders/{id}/history:
    parameters:
      - name: id
        in: path
        required: true
        schema:
          type: integer
    get:
      tags:
        - Orders
      responses:
        "200":
          description: One page, newest first.
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/LoggedChanges"
        4XX:
          $ref: "#/components/responses/Problem"
        5XX:
          $ref: "#/components/responses/Problem"
      security:
        - bearer: []
        - cookie: []
      description: "Open to: USER (some records), TELLER."
      operationId: orderHistory
      summary: List the changes to one order
      parameters:
        - name: limit
          in: query
          description: 25 by default.
          schema:
            type: integer
            minimum: 1
            maximum: 200
        - $ref: "#/components/parameters/after"
  /orders/{id}/revert:
    parameters:
      - name: id
        in: path
        required: true
        schema:
          type: integer
    post:
      tags:
        - Orders
      responses:
        "200":
          description: The order.
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/Order"
        4XX:
          $ref: "#/components/responses/Problem"
        5XX:
          $ref: "#/components/responses/Problem"
      security:
        - bearer: []
        - cookie: []
      description: "Open to: nobody."
      operationId: revertOrder
      summary: Give one order the values that it had just after a change
      parameters:
        - $ref: "#/components/parameters/If-Match"
        - $ref: "#/components/parameters/Idempotency-Key"
        - $ref: "#/components/parameters/include"
        - $ref: "#/components/parameters/fields"
      requestBody:
        required: true
        content:
          application/json:
            example:
              change: Example change
            schema:
              type: object
              properties:
                change:
                  type: string
                version:
                  type: string
                before:
                  type: boolean
                  description: Goes to the values from just before the change.
                skipMissing:
                  type: boolean
                  description: Goes on without the related records that are gone.
              required:
                - change
          application/x-www-form-urlencoded:
            schema:
              type: object
              properties:
                change:
                  type: string
                version:
                  type: string
                before:
                  type: boolean
                  description: Goes to the values from just before the change.
                skipMissing:
                  type: boolean
                  description: Goes on without the related records that are gone.
              required:
                - change
  /orders/{id}/restore:
    parameters:
      - name: id
        in: path
        required: true
        schema:
          type: integer
    post:
      tags:
        - Orders
      responses:
        "200":
          description: The order.
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/Order"
        4XX:
          $ref: "#/components/responses/Problem"
        5XX:
          $ref: "#/components/responses/Problem"
      security:
        - bearer: []
        - cookie: []
      description: "Open to: SUPERVISOR."
      operationId: restoreOrder
      summary: Bring a deleted order back
      parameters:
        - $ref: "#/components/parameters/Idempotency-Key"
        - $ref: "#/components/parameters/include"
        - $ref: "#/components/parameters/fields"
        - name: alone
          in: query
          description: Leaves out what its delete took along. It needs the update rule.
          schema:
            type: boolean
      requestBody:
        required: false
        content:
          application/json:
            example: {}
            schema:
              $ref: "#/components/schemas/OrderUpdate"
          application/x-www-form-urlencoded:
            schema:
              $ref: "#/components/schemas/OrderUpdate"
  /orders/export:
    get:
      operationId: exportOrder
      summary: Export orders
      tags:
        - Orders
      security:
        - bearer: []
        - cookie: []
      description: "Open to: USER (some records), TELLER."
      parameters:
        - name: format
          in: query
          description: csv by default.
          schema:
            type: string
            enum:
              - csv
              - tsv
              - xlsx
              - json
              - jsonl
        - $ref: "#/components/parameters/filter"
        - $ref: "#/components/parameters/q"
        - $ref: "#/components/parameters/sort"
        - $ref: "#/components/parameters/fields"
        - name: headings
          in: query
          description: What heads the columns; names by default.
          schema:
            type: string
            enum:
              - names
              - labels
        - name: relations
          in: query
          description: What stands for a related record; ids by default. A title gets the id where it is not enough.
          schema:
            type: string
            enum:
              - ids
              - titles
      responses:
        "200":
          description: Every matching record.
          content:
            text/csv:
              schema:
                type: string
                format: binary
            text/tab-separated-values:
              schema:
                type: string
                format: binary
            application/vnd.openxmlformats-officedocument.spreadsheetml.sheet:
              schema:
                type: string
                format: binary
            application/json:
              schema:
                type: array
                items:
                  type: object
                  additionalProperties: true
            application/x-ndjson:
              schema:
                type: string
                format: binary
        "202":
          description: The work goes on. Ask `status` how it stands.
          content:
            application/json:
              schema:
                type: object
                properties:
                  state:
                    type: string
                  status:
                    type: string
                required:
                  - state
                  - status
        "303":
          description: "On Lambda: the file is in the bucket, at `Location`."
        4XX:
          $ref: "#/components/responses/Problem"
        5XX:
          $ref: "#/components/responses/Problem"
  /orders/export/status:
    get:
      operationId: exportStatusOrder
      summary: How an export stands
      tags:
        - Orders
      security:
        - {}
        - bearer: []
        - cookie: []
      description: "Open to: anyone."
      parameters:
        - name: job
          in: query
          description: From the answer that started it.
          schema:
            type: string
          required: true
      responses:
        "200":
          description: Its state.
          content:
            application/json:
              schema:
                type: object
                properties:
                  state:
                    type: string
                    enum:
                      - running
                      - done
                      - failed
                  done:
                    type: integer
                  total:
                    type: integer
                  result:
                    type: object
                    additionalProperties: true
                  error:
                    type: object
                    additionalProperties: true
                required:
                  - state
        4XX:
          $ref: "#/components/responses/Problem"
        5XX:
          $ref: "#/components/responses/Problem"
  /orders/import:
    post:
      operationId: importOrder
      summary: Import orders, all or nothing
      tags:
        - Orders
      security:
        - bearer: []
        - cookie: []
      description: "Open to: nobody."
      parameters:
        - name: dryRun
          in: query
          description: Reports the same, and writes nothing.
          schema:
            type: boolean
        - name: key
          in: query
          description: The unique field by which rows update records; `id` by default.
          schema:
            type: string
        - name: columns
          in: query
          description: 'JSON: `{"Cost":"price","Notes":null}` reads one column as a field, and leaves one out.'
          schema:
            type: string
        - name: edits
          in: query
          description: 'JSON: `{"5":{"Cost":"12"},"6":null}` replaces a cell of line 5, and leaves line 6 out.'
          schema:
            type: string
        - name: links
          in: query
          description: 'JSON: `{"Owner":{"Ada":12,"nobody":null}}` says which record a value of a relation means, or none. `"line 3"` is a row of the file with that title.'
          schema:
            type: string
        - name: decimal
          in: query
          description: Where 1,234 could be either.
          schema:
            type: string
            enum:
              - point
              - comma
        - name: dateOrder
          in: query
          description: Where 03/04/2026 could be either.
          schema:
            type: string
            enum:
              - dmy
              - mdy
              - ymd
        - name: timeZone
          in: query
          description: For times that name none; UTC by default.
          schema:
            type: string
        - name: encoding
          in: query
          description: For text that is neither Unicode nor Windows-1252.
          schema:
            type: string
        - name: sheet
          in: query
          description: The sheet of a workbook.
          schema:
            type: string
        - name: headerRow
          in: query
          description: The line that names the columns, or 0 for none; found by its names and width by default.
          schema:
            type: integer
            minimum: 0
        - name: separator
          in: query
          description: "`comma`, `semicolon`, `tab`, `bar` or any one character; told from the text by default."
          schema:
            type: string
        - name: format
          in: query
          description: Told from the content by default.
          schema:
            type: string
            enum:
              - csv
              - tsv
              - xlsx
              - json
              - jsonl
        - name: upload
          in: query
          description: "Stands for the body: a file that went through the bucket."
          schema:
            type: string
        - $ref: "#/components/parameters/Idempotency-Key"
      requestBody:
        description: The file. For long parameters, send `multipart/form-data` instead, with the file as the part `file` and each parameter as a part of its name.
        content:
          application/octet-stream:
            schema:
              type: string
              format: binary
      responses:
        "200":
          description: Imported.
          content:
            application/json:
              schema:
                type: object
                properties:
                  created:
                    type: integer
                  updated:
                    type: integer
                  warnings:
                    type: array
                    items:
                      type: object
                      properties:
                        line:
                          type: integer
                        column:
                          type: string
                        message:
                          type: string
                      required:
                        - message
                    description: What was not imported, such as the lines above the header, or could be read in another way.
                required:
                  - created
                  - updated
        "202":
          description: The work goes on. Ask `status` how it stands.
          content:
            application/json:
              schema:
                type: object
                properties:
                  state:
                    type: string
                  status:
                    type: string
                required:
                  - state
                  - status
        4XX:
          $ref: "#/components/responses/Problem"
        5XX:
          $ref: "#/components/responses/Problem"
  /orders/import/uploads:
    post:
      operationId: startImportUploadOrder
      summary: Get an address in the bucket for a large file
      tags:
        - Orders
      security:
        - bearer: []
        - cookie: []
      description: "Open to: nobody."
      requestBody:
        required: true
        content:
          application/json:
            example:
              size: 1
            schema:
              type: object
              properties:
                size:
                  type: integer
                  minimum: 1
              required:
                - size
          application/x-www-form-urlencoded:
            schema:
              type: object
              properties:
                size:
                  type: integer
                  minimum: 1
              required:
                - size
      responses:
        "201":
          description: Send the file there, then import with `upload`.
          content:
            application/json:
              schema:
                type: object
                properties:
                  upload:
                    type: string
                  url:
                    type: string
                  method:
                    type: string
                  headers:
                    type: object
                    additionalProperties: true
                required:
                  - upload
                  - url
                  - method
                  - headers
        "204":
          description: There is no bucket. Send the file with the import.
        4XX:
          $ref: "#/components/responses/Problem"
        5XX:
          $ref: "#/components/responses/Problem"
  /orders/import/status:
    get:
      operationId: importStatusOrder
      summary: How an import stands
      tags:
        - Orders
      security:
        - {}
        - bearer: []
        - cookie: []
      description: "Open to: anyone."
      parameters:
        - name: job
          in: query
          description: From the answer that started it.
          schema:
            type: string
          required: true
      responses:
        "200":
          description: Its state.
          content:
            application/json:
              schema:
                type: object
                properties:
                  state:
                    type: string
                    enum:
                      - running
                      - done
                      - failed
                  done:
                    type: integer
                  total:
                    type: integer
                  result:
                    type: object
                    additionalProperties: true
                  error:
                    type: object
                    additionalProperties: true
                required:
                  - state
        4XX:
          $ref: "#/components/responses/Problem"
        5XX:
          $ref: "#/components/responses/Problem"
  /order-lines:
    get:
      operationId: listOrderLines
      summary: List order lines
      tags:
        - Order lines
      security:
        - bearer: []
        - cookie: []
      description: "Open to: USER (some records), TELLER."
      parameters:
        - $ref: "#/components/parameters/filter"
        - $ref: "#/components/parameters/q"
        - $ref: "#/components/parameters/sort"
        - $ref: "#/components/parameters/limit"
        - $ref: "#/components/parameters/offset"
        - $ref: "#/components/parameters/after"
        - $ref: "#/components/parameters/count"
        - $ref: "#/components/parameters/include"
        - $ref: "#/components/parameters/fields"
      responses:
        "200":
          description: One page.
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/OrderLinePage"
        4XX:
          $ref: "#/components/responses/Problem"
        5XX:
          $ref: "#/components/responses/Problem"
    post:
      operationId: createOrderLine
      summary: Create one order line
      tags:
        - Order lines
      security:
        - bearer: []
        - cookie: []
      description: "Open to: nobody."
      parameters:
        - $ref: "#/components/parameters/include"
        - $ref: "#/components/parameters/fields"
        - $ref: "#/components/parameters/Idempotency-Key"
      requestBody:
        required: true
        content:
          application/json:
            example:
              orderId: 1
              itemId: 1
              qty: 1
              unitPrice: "1"
            schema:
              $ref: "#/components/schemas/OrderLineCreate"
          application/x-www-form-urlencoded:
            schema:
              $ref: "#/components/schemas/OrderLineCreate"
      responses:
        "201":
          description: The order line.
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/OrderLine"
          headers:
            ETag:
              description: The record's version.
              required: true
              schema:
                type: string
            Location:
              description: Its address.
              required: true
              schema:
                type: string
        4XX:
          $ref: "#/components/responses/Problem"
        5XX:
          $ref: "#/components/responses/Problem"
  /order-lines/groups:
    get:
      operationId: groupOrderLines
      summary: Count and total order lines in groups
      tags:
        - Order lines
      security:
        - bearer: []
        - cookie: []
      description: "Open to: USER (some records), TELLER."
      parameters:
        - $ref: "#/components/parameters/by"
        - $ref: "#/components/parameters/sum"
        - $ref: "#/components/parameters/avg"
        - $ref: "#/components/parameters/min"
        - $ref: "#/components/parameters/max"
        - $ref: "#/components/parameters/timeZone"
        - $ref: "#/components/parameters/weekStart"
        - $ref: "#/components/parameters/withFilter"
        - $ref: "#/components/parameters/filter"
        - $ref: "#/components/parameters/q"
        - $ref: "#/components/parameters/sort"
        - $ref: "#/components/parameters/limit"
        - $ref: "#/components/parameters/offset"
      responses:
        "200":
          description: The groups.
          content:
            application/json:
              schema:
                type: object
                properties:
                  data:
                    type: array
                    items:
                      $ref: "#/components/schemas/OrderLineGroup"
                required:
                  - data
        4XX:
          $ref: "#/components/responses/Problem"
        5XX:
          $ref: "#/components/responses/Problem"
  /order-lines/{id}:
    parameters:
      - name: id
        in: path
        required: true
        schema:
          type: integer
    get:
      operationId: getOrderLine
      summary: Read one order line
      tags:
        - Order lines
      security:
        - bearer: []
        - cookie: []
      description: "Open to: USER (some records), TELLER."
      parameters:
        - $ref: "#/components/parameters/If-None-Match"
        - $ref: "#/components/parameters/include"
        - $ref: "#/components/parameters/fields"
      responses:
        "200":
          description: The order line.
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/OrderLine"
          headers:
            ETag:
              description: The record's version.
              required: true
              schema:
                type: string
        "304":
          description: Unchanged.
        4XX:
          $ref: "#/components/responses/Problem"
        5XX:
          $ref: "#/components/responses/Problem"
    patch:
      operationId: updateOrderLine
      summary: Change one order line; absent fields are left alone
      tags:
        - Order lines
      security:
        - bearer: []
        - cookie: []
      description: "Open to: nobody."
      parameters:
        - $ref: "#/components/parameters/If-Match"
        - $ref: "#/components/parameters/include"
        - $ref: "#/components/parameters/fields"
        - $ref: "#/components/parameters/Idempotency-Key"
      requestBody:
        required: true
        content:
          application/json:
            example:
              qty: 1
            schema:
              $ref: "#/components/schemas/OrderLineUpdate"
          application/x-www-form-urlencoded:
            schema:
              $ref: "#/components/schemas/OrderLineUpdate"
      responses:
        "200":
          description: The order line.
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/OrderLine"
          headers:
            ETag:
              description: The record's version.
              required: true
              schema:
                type: string
        4XX:
          $ref: "#/components/responses/Problem"
        5XX:
          $ref: "#/components/responses/Problem"
    put:
      operationId: putOrderLine
      summary: Change one order line; absent fields are left alone
      tags:
        - Order lines
      security:
        - bearer: []
        - cookie: []
      description: "Open to: nobody."
      parameters:
        - $ref: "#/components/parameters/If-Match"
        - $ref: "#/components/parameters/include"
        - $ref: "#/components/parameters/fields"
        - $ref: "#/components/parameters/Idempotency-Key"
      requestBody:
        required: true
        content:
          application/json:
            example:
              qty: 1
            schema:
              $ref: "#/components/schemas/OrderLineUpdate"
          application/x-www-form-urlencoded:
            schema:
              $ref: "#/components/schemas/OrderLineUpdate"
      responses:
        "200":
          description: The order line.
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/OrderLine"
          headers:
            ETag:
              description: The record's version.
              required: true
              schema:
                type: string
        4XX:
          $ref: "#/components/responses/Problem"
        5XX:
          $ref: "#/components/responses/Problem"
    delete:
      operationId: deleteOrderLine
      summary: Delete one order line
      tags:
        - Order lines
      security:
        - bearer: []
        - cookie: []
      description: "Open to: nobody."
      parameters:
        - $ref: "#/components/parameters/If-Match"
        - $ref: "#/components/parameters/Idempotency-Key"
      responses:
        "204":
          description: Deleted.
        4XX:
          $ref: "#/components/responses/Problem"
        5XX:
          $ref: "#/components/responses/Problem"
  /-/dry-run/delete/order-lines:
    get:
      tags:
        - Order lines
      security:
        - bearer: []
        - cookie: []
      description: "Open to: nobody."
      operationId: orderLine_deleteDryRun
      summary: Say what deleting some order lines would do
      parameters:
        - name: id
          in: query
          description: Once for each record.
          schema:
            type: array
            items:
              type: integer
            minItems: 1
            maxItems: 1000
          required: true
      responses:
        "200":
          description: Nothing has been deleted.
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/Haricot.DeleteDryRun"
        4XX:
          $ref: "#/components/responses/Problem"
        5XX:
          $ref: "#/components/responses/Problem"
  /-/deleted/order-lines:
    get:
      tags:
        - Order lines
      security:
        - bearer: []
        - cookie: []
      description: "Open to: nobody."
      operationId: orderLine_deleted
      summary: List the deleted order lines that you can restore
      parameters:
        - name: id
          in: query
          description: Only this record.
          schema:
            type: string
        - name: limit
          in: query
          description: 25 by default.
          schema:
            type: integer
            minimum: 1
            maximum: 200
        - $ref: "#/components/parameters/after"
      responses:
        "200":
          description: One page, newest first.
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/LoggedChanges"
        4XX:
          $ref: "#/components/responses/Problem"
        5XX:
          $ref: "#/components/responses/Problem"
  /order-lines/{id}/history:
    parameters:
      - name: id
        in: path
        required: true
        schema:
          type: integer
    get:
      tags:
        - Order lines
      responses:
        "200":
          description: One page, newest first.
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/LoggedChanges"
        4XX:
          $ref: "#/components/responses/Problem"
        5XX:
          $ref: "#/components/responses/Problem"
      security:
        - bearer: []
        - cookie: []
      description: "Open to: USER (some records), TELLER."
      operationId: orderLineHistory
      summary: List the changes to one order line
      parameters:
        - name: limit
          in: query
          description: 25 by default.
          schema:
            type: integer
            minimum: 1
            maximum: 200
        - $ref: "#/components/parameters/after"
  /order-lines/{id}/revert:
    parameters:
      - name: id
        in: path
        required: true
        schema:
          type: integer
    post:
      tags:
        - Order lines
      responses:
        "200":
          description: The order line.
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/OrderLine"
        4XX:
          $ref: "#/components/responses/Problem"
        5XX:
          $ref: "#/components/responses/Problem"
      security:
        - bearer: []
        - cookie: []
      description: "Open to: nobody."
      operationId: revertOrderLine
      summary: Give one order line the values that it had just after a change
      parameters:
        - $ref: "#/components/parameters/If-Match"
        - $ref: "#/components/parameters/Idempotency-Key"
        - $ref: "#/components/parameters/include"
        - $ref: "#/components/parameters/fields"
      requestBody:
        required: true
        content:
          application/json:
            example:
              change: Example change
            schema:
              type: object
              properties:
                change:
                  type: string
                version:
                  type: string
                before:
                  type: boolean
                  description: Goes to the values from just before the change.
                skipMissing:
                  type: boolean
                  description: Goes on without the related records that are gone.
              required:
                - change
          application/x-www-form-urlencoded:
            schema:
              type: object
              properties:
                change:
                  type: string
                version:
                  type: string
                before:
                  type: boolean
                  description: Goes to the values from just before the change.
                skipMissing:
                  type: boolean
                  description: Goes on without the related records that are gone.
              required:
                - change
  /order-lines/{id}/restore:
    parameters:
      - name: id
        in: path
        required: true
        schema:
          type: integer
    post:
      tags:
        - Order lines
      responses:
        "200":
          description: The order line.
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/OrderLine"
        4XX:
          $ref: "#/components/responses/Problem"
        5XX:
          $ref: "#/components/responses/Problem"
      security:
        - bearer: []
        - cookie: []
      description: "Open to: nobody."
      operationId: restoreOrderLine
      summary: Bring a deleted order line back
      parameters:
        - $ref: "#/components/parameters/Idempotency-Key"
        - $ref: "#/components/parameters/include"
        - $ref: "#/components/parameters/fields"
        - name: alone
          in: query
          description: Leaves out what its delete took along. It needs the update rule.
          schema:
            type: boolean
      requestBody:
        required: false
        content:
          application/json:
            example: {}
            schema:
              $ref: "#/components/schemas/OrderLineUpdate"
          application/x-www-form-urlencoded:
            schema:
              $ref: "#/components/schemas/OrderLineUpdate"
  /order-lines/export:
    get:
      operationId: exportOrderLine
      summary: Export order lines
      tags:
        - Order lines
      security:
        - bearer: []
        - cookie: []
      description: "Open to: USER (some records), TELLER."
      parameters:
        - name: format
          in: query
          description: csv by default.
          schema:
            type: string
            enum:
              - csv
              - tsv
              - xlsx
              - json
              - jsonl
        - $ref: "#/components/parameters/filter"
        - $ref: "#/components/parameters/q"
        - $ref: "#/components/parameters/sort"
        - $ref: "#/components/parameters/fields"
        - name: headings
          in: query
          description: What heads the columns; names by default.
          schema:
            type: string
            enum:
              - names
              - labels
        - name: relations
          in: query
          description: What stands for a related record; ids by default. A title gets the id where it is not enough.
          schema:
            type: string
            enum:
              - ids
              - titles
      responses:
        "200":
          description: Every matching record.
          content:
            text/csv:
              schema:
                type: string
                format: binary
            text/tab-separated-values:
              schema:
                type: string
                format: binary
            application/vnd.openxmlformats-officedocument.spreadsheetml.sheet:
              schema:
                type: string
                format: binary
            application/json:
              schema:
                type: array
                items:
                  type: object
                  additionalProperties: true
            application/x-ndjson:
              schema:
                type: string
                format: binary
        "202":
          description: The work goes on. Ask `status` how it stands.
          content:
            application/json:
              schema:
                type: object
                properties:
                  state:
                    type: string
                  status:
                    type: string
                required:
                  - state
                  - status
        "303":
          description: "On Lambda: the file is in the bucket, at `Location`."
        4XX:
          $ref: "#/components/responses/Problem"
        5XX:
          $ref: "#/components/responses/Problem"
  /order-lines/export/status:
    get:
      operationId: exportStatusOrderLine
      summary: How an export stands
      tags:
        - Order lines
      security:
        - {}
        - bearer: []
        - cookie: []
      description: "Open to: anyone."
      parameters:
        - name: job
          in: query
          description: From the answer that started it.
          schema:
            type: string
          required: true
      responses:
        "200":
          description: Its state.
          content:
            application/json:
              schema:
                type: object
                properties:
                  state:
                    type: string
                    enum:
                      - running
                      - done
                      - failed
                  done:
                    type: integer
                  total:
                    type: integer
                  result:
                    type: object
                    additionalProperties: true
                  error:
                    type: object
                    additionalProperties: true
                required:
                  - state
        4XX:
          $ref: "#/components/responses/Problem"
        5XX:
          $ref: "#/components/responses/Problem"
  /order-lines/import:
    post:
      operationId: importOrderLine
      summary: Import order lines, all or nothing
      tags:
        - Order lines
      security:
        - bearer: []
        - cookie: []
      description: "Open to: nobody."
      parameters:
        - name: dryRun
          in: query
          description: Reports the same, and writes nothing.
          schema:
            type: boolean
        - name: key
          in: query
          description: The unique field by which rows update records; `id` by default.
          schema:
            type: string
        - name: columns
          in: query
          description: 'JSON: `{"Cost":"price","Notes":null}` reads one column as a field, and leaves one out.'
          schema:
            type: string
        - name: edits
          in: query
          description: 'JSON: `{"5":{"Cost":"12"},"6":null}` replaces a cell of line 5, and leaves line 6 out.'
          schema:
            type: string
        - name: links
          in: query
          description: 'JSON: `{"Owner":{"Ada":12,"nobody":null}}` says which record a value of a relation means, or none. `"line 3"` is a row of the file with that title.'
          schema:
            type: string
        - name: decimal
          in: query
          description: Where 1,234 could be either.
          schema:
            type: string
            enum:
              - point
              - comma
        - name: dateOrder
          in: query
          description: Where 03/04/2026 could be either.
          schema:
            type: string
            enum:
              - dmy
              - mdy
              - ymd
        - name: timeZone
          in: query
          description: For times that name none; UTC by default.
          schema:
            type: string
        - name: encoding
          in: query
          description: For text that is neither Unicode nor Windows-1252.
          schema:
            type: string
        - name: sheet
          in: query
          description: The sheet of a workbook.
          schema:
            type: string
        - name: headerRow
          in: query
          description: The line that names the columns, or 0 for none; found by its names and width by default.
          schema:
            type: integer
            minimum: 0
        - name: separator
          in: query
          description: "`comma`, `semicolon`, `tab`, `bar` or any one character; told from the text by default."
          schema:
            type: string
        - name: format
          in: query
          description: Told from the content by default.
          schema:
            type: string
            enum:
              - csv
              - tsv
              - xlsx
              - json
              - jsonl
        - name: upload
          in: query
          description: "Stands for the body: a file that went through the bucket."
          schema:
            type: string
        - $ref: "#/components/parameters/Idempotency-Key"
      requestBody:
        description: The file. For long parameters, send `multipart/form-data` instead, with the file as the part `file` and each parameter as a part of its name.
        content:
          application/octet-stream:
            schema:
              type: string
              format: binary
      responses:
        "200":
          description: Imported.
          content:
            application/json:
              schema:
                type: object
                properties:
                  created:
                    type: integer
                  updated:
                    type: integer
                  warnings:
                    type: array
                    items:
                      type: object
                      properties:
                        line:
                          type: integer
                        column:
                          type: string
                        message:
                          type: string
                      required:
                        - message
                    description: What was not imported, such as the lines above the header, or could be read in another way.
                required:
                  - created
                  - updated
        "202":
          description: The work goes on. Ask `status` how it stands.
          content:
            application/json:
              schema:
                type: object
                properties:
                  state:
                    type: string
                  status:
                    type: string
                required:
                  - state
                  - status
        4XX:
          $ref: "#/components/responses/Problem"
        5XX:
          $ref: "#/components/responses/Problem"
  /order-lines/import/uploads:
    post:
      operationId: startImportUploadOrderLine
      summary: Get an address in the bucket for a large file
      tags:
        - Order lines
      security:
        - bearer: []
        - cookie: []
      description: "Open to: nobody."
      requestBody:
        required: true
        content:
          application/json:
            example:
              size: 1
            schema:
              type: object
              properties:
                size:
                  type: integer
                  minimum: 1
              required:
                - size
          application/x-www-form-urlencoded:
            schema:
              type: object
              properties:
                size:
                  type: integer
                  minimum: 1
              required:
                - size
      responses:
        "201":
          description: Send the file there, then import with `upload`.
          content:
            application/json:
              schema:
                type: object
                properties:
                  upload:
                    type: string
                  url:
                    type: string
                  method:
                    type: string
                  headers:
                    type: object
                    additionalProperties: true
                required:
                  - upload
                  - url
                  - method
                  - headers
        "204":
          description: There is no bucket. Send the file with the import.
        4XX:
          $ref: "#/components/responses/Problem"
        5XX:
          $ref: "#/components/responses/Problem"
  /order-lines/import/status:
    get:
      operationId: importStatusOrderLine
      summary: How an import stands
      tags:
        - Order lines
      security:
        - {}
        - bearer: []
        - cookie: []
      description: "Open to: anyone."
      parameters:
        - name: job
          in: query
          description: From the answer that started it.
          schema:
            type: string
          required: true
      responses:
        "200":
          description: Its state.
          content:
            application/json:
              schema:
                type: object
                properties:
                  state:
                    type: string
                    enum:
                      - running
                      - done
                      - failed
                  done:
                    type: integer
                  total:
                    type: integer
                  result:
                    type: object
                    additionalProperties: true
                  error:
                    type: object
                    additionalProperties: true
                required:
                  - state
        4XX:
          $ref: "#/components/responses/Problem"
        5XX:
          $ref: "#/components/responses/Problem"
  /comments:
    get:
      operationId: listComments
      summary: List comments
      tags:
        - Comments
      security:
        - bearer: []
        - cookie: []
      description: "Open to: USER."
      parameters:
        - $ref: "#/components/parameters/filter"
        - $ref: "#/components/parameters/q"
        - $ref: "#/components/parameters/sort"
        - $ref: "#/components/parameters/limit"
        - $ref: "#/components/parameters/offset"
        - $ref: "#/components/parameters/after"
        - $ref: "#/components/parameters/count"
        - $ref: "#/components/parameters/include"
        - $ref: "#/components/parameters/fields"
      responses:
        "200":
          description: One page.
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/CommentPage"
        4XX:
          $ref: "#/components/responses/Problem"
        5XX:
          $ref: "#/components/responses/Problem"
    post:
      operationId: createComment
      summary: Create one comment
      tags:
        - Comments
      security:
        - bearer: []
        - cookie: []
      description: "Open to: USER (some records)."
      parameters:
        - $ref: "#/components/parameters/include"
        - $ref: "#/components/parameters/fields"
        - $ref: "#/components/parameters/Idempotency-Key"
      requestBody:
        required: true
        content:
          application/json:
            example:
              text: Example text
            schema:
              $ref: "#/components/schemas/CommentCreate"
          application/x-www-form-urlencoded:
            schema:
              $ref: "#/components/schemas/CommentCreate"
      responses:
        "201":
          description: The comment.
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/Comment"
          headers:
            ETag:
              description: The record's version.
              required: true
              schema:
                type: string
            Location:
              description: Its address.
              required: true
              schema:
                type: string
        4XX:
          $ref: "#/components/responses/Problem"
        5XX:
          $ref: "#/components/responses/Problem"
  /comments/groups:
    get:
      operationId: groupComments
      summary: Count and total comments in groups
      tags:
        - Comments
      security:
        - bearer: []
        - cookie: []
      description: "Open to: USER."
      parameters:
        - $ref: "#/components/parameters/by"
        - $ref: "#/components/parameters/sum"
        - $ref: "#/components/parameters/avg"
        - $ref: "#/components/parameters/min"
        - $ref: "#/components/parameters/max"
        - $ref: "#/components/parameters/timeZone"
        - $ref: "#/components/parameters/weekStart"
        - $ref: "#/components/parameters/withFilter"
        - $ref: "#/components/parameters/filter"
        - $ref: "#/components/parameters/q"
        - $ref: "#/components/parameters/sort"
        - $ref: "#/components/parameters/limit"
        - $ref: "#/components/parameters/offset"
      responses:
        "200":
          description: The groups.
          content:
            application/json:
              schema:
                type: object
                properties:
                  data:
                    type: array
                    items:
                      $ref: "#/components/schemas/CommentGroup"
                required:
                  - data
        4XX:
          $ref: "#/components/responses/Problem"
        5XX:
          $ref: "#/components/responses/Problem"
  /comments/{id}:
    parameters:
      - name: id
        in: path
        required: true
        schema:
          type: integer
    get:
      operationId: getComment
      summary: Read one comment
      tags:
        - Comments
      security:
        - bearer: []
        - cookie: []
      description: "Open to: USER."
      parameters:
        - $ref: "#/components/parameters/If-None-Match"
        - $ref: "#/components/parameters/include"
        - $ref: "#/components/parameters/fields"
      responses:
        "200":
          description: The comment.
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/Comment"
          headers:
            ETag:
              description: The record's version.
              required: true
              schema:
                type: string
        "304":
          description: Unchanged.
        4XX:
          $ref: "#/components/responses/Problem"
        5XX:
          $ref: "#/components/responses/Problem"
    patch:
      operationId: updateComment
      summary: Change one comment; absent fields are left alone
      tags:
        - Comments
      security:
        - bearer: []
        - cookie: []
      description: "Open to: USER (some records)."
      parameters:
        - $ref: "#/components/parameters/If-Match"
        - $ref: "#/components/parameters/include"
        - $ref: "#/components/parameters/fields"
        - $ref: "#/components/parameters/Idempotency-Key"
      requestBody:
        required: true
        content:
          application/json:
            example:
              text: Example text
            schema:
              $ref: "#/components/schemas/CommentUpdate"
          application/x-www-form-urlencoded:
            schema:
              $ref: "#/components/schemas/CommentUpdate"
      responses:
        "200":
          description: The comment.
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/Comment"
          headers:
            ETag:
              description: The record's version.
              required: true
              schema:
                type: string
        4XX:
          $ref: "#/components/responses/Problem"
        5XX:
          $ref: "#/components/responses/Problem"
    put:
      operationId: putComment
      summary: Change one comment; absent fields are left alone
      tags:
        - Comments
      security:
        - bearer: []
        - cookie: []
      description: "Open to: USER (some records)."
      parameters:
        - $ref: "#/components/parameters/If-Match"
        - $ref: "#/components/parameters/include"
        - $ref: "#/components/parameters/fields"
        - $ref: "#/components/parameters/Idempotency-Key"
      requestBody:
        required: true
        content:
          application/json:
            example:
              text: Example text
            schema:
              $ref: "#/components/schemas/CommentUpdate"
          application/x-www-form-urlencoded:
            schema:
              $ref: "#/components/schemas/CommentUpdate"
      responses:
        "200":
          description: The comment.
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/Comment"
          headers:
            ETag:
              description: The record's version.
              required: true
              schema:
                type: string
        4XX:
          $ref: "#/components/responses/Problem"
        5XX:
          $ref: "#/components/responses/Problem"
    delete:
      operationId: deleteComment
      summary: Delete one comment
      tags:
        - Comments
      security:
        - bearer: []
        - cookie: []
      description: "Open to: USER (some records), SUPERVISOR."
      parameters:
        - $ref: "#/components/parameters/If-Match"
        - $ref: "#/components/parameters/Idempotency-Key"
      responses:
        "204":
          description: Deleted.
        4XX:
          $ref: "#/components/responses/Problem"
        5XX:
          $ref: "#/components/responses/Problem"
  /-/dry-run/delete/comments:
    get:
      tags:
        - Comments
      security:
        - bearer: []
        - cookie: []
      description: "Open to: USER (some records), SUPERVISOR."
      operationId: comment_deleteDryRun
      summary: Say what deleting some comments would do
      parameters:
        - name: id
          in: query
          description: Once for each record.
          schema:
            type: array
            items:
              type: integer
            minItems: 1
            maxItems: 1000
          required: true
      responses:
        "200":
          description: Nothing has been deleted.
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/Haricot.DeleteDryRun"
        4XX:
          $ref: "#/components/responses/Problem"
        5XX:
          $ref: "#/components/responses/Problem"
  /-/deleted/comments:
    get:
      tags:
        - Comments
      security:
        - bearer: []
        - cookie: []
      description: "Open to: USER (some records)."
      operationId: comment_deleted
      summary: List the deleted comments that you can restore
      parameters:
        - name: id
          in: query
          description: Only this record.
          schema:
            type: string
        - name: limit
          in: query
          description: 25 by default.
          schema:
            type: integer
            minimum: 1
            maximum: 200
        - $ref: "#/components/parameters/after"
      responses:
        "200":
          description: One page, newest first.
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/LoggedChanges"
        4XX:
          $ref: "#/components/responses/Problem"
        5XX:
          $ref: "#/components/responses/Problem"
  /comments/{id}/history:
    parameters:
      - name: id
        in: path
        required: true
        schema:
          type: integer
    get:
      tags:
        - Comments
      responses:
        "200":
          description: One page, newest first.
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/LoggedChanges"
        4XX:
          $ref: "#/components/responses/Problem"
        5XX:
          $ref: "#/components/responses/Problem"
      security:
        - bearer: []
        - cookie: []
      description: "Open to: USER."
      operationId: commentHistory
      summary: List the changes to one comment
      parameters:
        - name: limit
          in: query
          description: 25 by default.
          schema:
            type: integer
            minimum: 1
            maximum: 200
        - $ref: "#/components/parameters/after"
  /comments/{id}/revert:
    parameters:
      - name: id
        in: path
        required: true
        schema:
          type: integer
    post:
      tags:
        - Comments
      responses:
        "200":
          description: The comment.
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/Comment"
        4XX:
          $ref: "#/components/responses/Problem"
        5XX:
          $ref: "#/components/responses/Problem"
      security:
        - bearer: []
        - cookie: []
      description: "Open to: USER (some records)."
      operationId: revertComment
      summary: Give one comment the values that it had just after a change
      parameters:
        - $ref: "#/components/parameters/If-Match"
        - $ref: "#/components/parameters/Idempotency-Key"
        - $ref: "#/components/parameters/include"
        - $ref: "#/components/parameters/fields"
      requestBody:
        required: true
        content:
          application/json:
            example:
              change: Example change
            schema:
              type: object
              properties:
                change:
                  type: string
                version:
                  type: string
                before:
                  type: boolean
                  description: Goes to the values from just before the change.
                skipMissing:
                  type: boolean
                  description: Goes on without the related records that are gone.
              required:
                - change
          application/x-www-form-urlencoded:
            schema:
              type: object
              properties:
                change:
                  type: string
                version:
                  type: string
                before:
                  type: boolean
                  description: Goes to the values from just before the change.
                skipMissing:
                  type: boolean
                  description: Goes on without the related records that are gone.
              required:
                - change
  /comments/{id}/restore:
    parameters:
      - name: id
        in: path
        required: true
        schema:
          type: integer
    post:
      tags:
        - Comments
      responses:
        "200":
          description: The comment.
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/Comment"
        4XX:
          $ref: "#/components/responses/Problem"
        5XX:
          $ref: "#/components/responses/Problem"
      security:
        - bearer: []
        - cookie: []
      description: "Open to: USER (some records)."
      operationId: restoreComment
      summary: Bring a deleted comment back
      parameters:
        - $ref: "#/components/parameters/Idempotency-Key"
        - $ref: "#/components/parameters/include"
        - $ref: "#/components/parameters/fields"
        - name: alone
          in: query
          description: Leaves out what its delete took along. It needs the update rule.
          schema:
            type: boolean
      requestBody:
        required: false
        content:
          application/json:
            example: {}
            schema:
              $ref: "#/components/schemas/CommentUpdate"
          application/x-www-form-urlencoded:
            schema:
              $ref: "#/components/schemas/CommentUpdate"
  /comments/export:
    get:
      operationId: exportComment
      summary: Export comments
      tags:
        - Comments
      security:
        - bearer: []
        - cookie: []
      description: "Open to: USER."
      parameters:
        - name: format
          in: query
          description: csv by default.
          schema:
            type: string
            enum:
              - csv
              - tsv
              - xlsx
              - json
              - jsonl
        - $ref: "#/components/parameters/filter"
        - $ref: "#/components/parameters/q"
        - $ref: "#/components/parameters/sort"
        - $ref: "#/components/parameters/fields"
        - name: headings
          in: query
          description: What heads the columns; names by default.
          schema:
            type: string
            enum:
              - names
              - labels
        - name: relations
          in: query
          description: What stands for a related record; ids by default. A title gets the id where it is not enough.
          schema:
            type: string
            enum:
              - ids
              - titles
      responses:
        "200":
          description: Every matching record.
          content:
            text/csv:
              schema:
                type: string
                format: binary
            text/tab-separated-values:
              schema:
                type: string
                format: binary
            application/vnd.openxmlformats-officedocument.spreadsheetml.sheet:
              schema:
                type: string
                format: binary
            application/json:
              schema:
                type: array
                items:
                  type: object
                  additionalProperties: true
            application/x-ndjson:
              schema:
                type: string
                format: binary
        "202":
          description: The work goes on. Ask `status` how it stands.
          content:
            application/json:
              schema:
                type: object
                properties:
                  state:
                    type: string
                  status:
                    type: string
                required:
                  - state
                  - status
        "303":
          description: "On Lambda: the file is in the bucket, at `Location`."
        4XX:
          $ref: "#/components/responses/Problem"
        5XX:
          $ref: "#/components/responses/Problem"
  /comments/export/status:
    get:
      operationId: exportStatusComment
      summary: How an export stands
      tags:
        - Comments
      security:
        - {}
        - bearer: []
        - cookie: []
      description: "Open to: anyone."
      parameters:
        - name: job
          in: query
          description: From the answer that started it.
          schema:
            type: string
          required: true
      responses:
        "200":
          description: Its state.
          content:
            application/json:
              schema:
                type: object
                properties:
                  state:
                    type: string
                    enum:
                      - running
                      - done
                      - failed
                  done:
                    type: integer
                  total:
                    type: integer
                  result:
                    type: object
                    additionalProperties: true
                  error:
                    type: object
                    additionalProperties: true
                required:
                  - state
        4XX:
          $ref: "#/components/responses/Problem"
        5XX:
          $ref: "#/components/responses/Problem"
  /comments/import:
    post:
      operationId: importComment
      summary: Import comments, all or nothing
      tags:
        - Comments
      security:
        - bearer: []
        - cookie: []
      description: "Open to: USER (some records), USER (some records)."
      parameters:
        - name: dryRun
          in: query
          description: Reports the same, and writes nothing.
          schema:
            type: boolean
        - name: key
          in: query
          description: The unique field by which rows update records; `id` by default.
          schema:
            type: string
        - name: columns
          in: query
          description: 'JSON: `{"Cost":"price","Notes":null}` reads one column as a field, and leaves one out.'
          schema:
            type: string
        - name: edits
          in: query
          description: 'JSON: `{"5":{"Cost":"12"},"6":null}` replaces a cell of line 5, and leaves line 6 out.'
          schema:
            type: string
        - name: links
          in: query
          description: 'JSON: `{"Owner":{"Ada":12,"nobody":null}}` says which record a value of a relation means, or none. `"line 3"` is a row of the file with that title.'
          schema:
            type: string
        - name: decimal
          in: query
          description: Where 1,234 could be either.
          schema:
            type: string
            enum:
              - point
              - comma
        - name: dateOrder
          in: query
          description: Where 03/04/2026 could be either.
          schema:
            type: string
            enum:
              - dmy
              - mdy
              - ymd
        - name: timeZone
          in: query
          description: For times that name none; UTC by default.
          schema:
            type: string
        - name: encoding
          in: query
          description: For text that is neither Unicode nor Windows-1252.
          schema:
            type: string
        - name: sheet
          in: query
          description: The sheet of a workbook.
          schema:
            type: string
        - name: headerRow
          in: query
          description: The line that names the columns, or 0 for none; found by its names and width by default.
          schema:
            type: integer
            minimum: 0
        - name: separator
          in: query
          description: "`comma`, `semicolon`, `tab`, `bar` or any one character; told from the text by default."
          schema:
            type: string
        - name: format
          in: query
          description: Told from the content by default.
          schema:
            type: string
            enum:
              - csv
              - tsv
              - xlsx
              - json
              - jsonl
        - name: upload
          in: query
          description: "Stands for the body: a file that went through the bucket."
          schema:
            type: string
        - $ref: "#/components/parameters/Idempotency-Key"
      requestBody:
        description: The file. For long parameters, send `multipart/form-data` instead, with the file as the part `file` and each parameter as a part of its name.
        content:
          application/octet-stream:
            schema:
              type: string
              format: binary
      responses:
        "200":
          description: Imported.
          content:
            application/json:
              schema:
                type: object
                properties:
                  created:
                    type: integer
                  updated:
                    type: integer
                  warnings:
                    type: array
                    items:
                      type: object
                      properties:
                        line:
                          type: integer
                        column:
                          type: string
                        message:
                          type: string
                      required:
                        - message
                    description: What was not imported, such as the lines above the header, or could be read in another way.
                required:
                  - created
                  - updated
        "202":
          description: The work goes on. Ask `status` how it stands.
          content:
            application/json:
              schema:
                type: object
                properties:
                  state:
                    type: string
                  status:
                    type: string
                required:
                  - state
                  - status
        4XX:
          $ref: "#/components/responses/Problem"
        5XX:
          $ref: "#/components/responses/Problem"
  /comments/import/uploads:
    post:
      operationId: startImportUploadComment
      summary: Get an address in the bucket for a large file
      tags:
        - Comments
      security:
        - bearer: []
        - cookie: []
      description: "Open to: USER (some records), USER (some records)."
      requestBody:
        required: true
        content:
          application/json:
            example:
              size: 1
            schema:
              type: object
              properties:
                size:
                  type: integer
                  minimum: 1
              required:
                - size
          application/x-www-form-urlencoded:
            schema:
              type: object
              properties:
                size:
                  type: integer
                  minimum: 1
              required:
                - size
      responses:
        "201":
          description: Send the file there, then import with `upload`.
          content:
            application/json:
              schema:
                type: object
                properties:
                  upload:
                    type: string
                  url:
                    type: string
                  method:
                    type: string
                  headers:
                    type: object
                    additionalProperties: true
                required:
                  - upload
                  - url
                  - method
                  - headers
        "204":
          description: There is no bucket. Send the file with the import.
        4XX:
          $ref: "#/components/responses/Problem"
        5XX:
          $ref: "#/components/responses/Problem"
  /comments/import/status:
    get:
      operationId: importStatusComment
      summary: How an import stands
      tags:
        - Comments
      security:
        - {}
        - bearer: []
        - cookie: []
      description: "Open to: anyone."
      parameters:
        - name: job
          in: query
          description: From the answer that started it.
          schema:
            type: string
          required: true
      responses:
        "200":
          description: Its state.
          content:
            application/json:
              schema:
                type: object
                properties:
                  state:
                    type: string
                    enum:
                      - running
                      - done
                      - failed
                  done:
                    type: integer
                  total:
                    type: integer
                  result:
                    type: object
                    additionalProperties: true
                  error:
                    type: object
                    additionalProperties: true
                required:
                  - state
        4XX:
          $ref: "#/components/responses/Problem"
        5XX:
          $ref: "#/components/responses/Problem"
  /users:
    get:
      operationId: listUsers
      summary: List users
      tags:
        - Users
      security:
        - bearer: []
        - cookie: []
      description: "Open to: ADMIN."
      parameters:
        - $ref: "#/components/parameters/filter"
        - $ref: "#/components/parameters/q"
        - $ref: "#/components/parameters/sort"
        - $ref: "#/components/parameters/limit"
        - $ref: "#/components/parameters/offset"
        - $ref: "#/components/parameters/after"
        - $ref: "#/components/parameters/count"
        - $ref: "#/components/parameters/include"
        - $ref: "#/components/parameters/fields"
      responses:
        "200":
          description: One page.
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/UserPage"
        4XX:
          $ref: "#/components/responses/Problem"
        5XX:
          $ref: "#/components/responses/Problem"
    post:
      operationId: createUser
      summary: Create one user
      tags:
        - Users
      security:
        - bearer: []
        - cookie: []
      description: "Open to: ADMIN."
      parameters:
        - name: upsert
          in: query
          description: The fields of a unique key. A record that has the body's values for them is updated, under the update rule, with 200.
          schema:
            type: string
        - $ref: "#/components/parameters/include"
        - $ref: "#/components/parameters/fields"
        - $ref: "#/components/parameters/Idempotency-Key"
      requestBody:
        required: true
        content:
          application/json:
            example:
              username: Example username 900001
              password: Replace-this-password-1
            schema:
              $ref: "#/components/schemas/UserCreate"
          application/x-www-form-urlencoded:
            schema:
              $ref: "#/components/schemas/UserCreate"
      responses:
        "200":
          description: The user.
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/User"
          headers:
            ETag:
              description: The record's version.
              required: true
              schema:
                type: string
        "201":
          description: The user.
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/User"
          headers:
            ETag:
              description: The record's version.
              required: true
              schema:
                type: string
            Location:
              description: Its address.
              required: true
              schema:
                type: string
        4XX:
          $ref: "#/components/responses/Problem"
        5XX:
          $ref: "#/components/responses/Problem"
  /users/groups:
    get:
      operationId: groupUsers
      summary: Count and total users in groups
      tags:
        - Users
      security:
        - bearer: []
        - cookie: []
      description: "Open to: ADMIN."
      parameters:
        - $ref: "#/components/parameters/by"
        - $ref: "#/components/parameters/sum"
        - $ref: "#/components/parameters/avg"
        - $ref: "#/components/parameters/min"
        - $ref: "#/components/parameters/max"
        - $ref: "#/components/parameters/timeZone"
        - $ref: "#/components/parameters/weekStart"
        - $ref: "#/components/parameters/withFilter"
        - $ref: "#/components/parameters/filter"
        - $ref: "#/components/parameters/q"
        - $ref: "#/components/parameters/sort"
        - $ref: "#/components/parameters/limit"
        - $ref: "#/components/parameters/offset"
      responses:
        "200":
          description: The groups.
          content:
            application/json:
              schema:
                type: object
                properties:
                  data:
                    type: array
                    items:
                      $ref: "#/components/schemas/UserGroup"
                required:
                  - data
        4XX:
          $ref: "#/components/responses/Problem"
        5XX:
          $ref: "#/components/responses/Problem"
  /users/{id}:
    parameters:
      - name: id
        in: path
        required: true
        schema:
          type: integer
    get:
      operationId: getUser
      summary: Read one user
      tags:
        - Users
      security:
        - bearer: []
        - cookie: []
      description: "Open to: ADMIN."
      parameters:
        - $ref: "#/components/parameters/If-None-Match"
        - $ref: "#/components/parameters/include"
        - $ref: "#/components/parameters/fields"
      responses:
        "200":
          description: The user.
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/User"
          headers:
            ETag:
              description: The record's version.
              required: true
              schema:
                type: string
        "304":
          description: Unchanged.
        4XX:
          $ref: "#/components/responses/Problem"
        5XX:
          $ref: "#/components/responses/Problem"
    patch:
      operationId: updateUser
      summary: Change one user; absent fields are left alone
      tags:
        - Users
      security:
        - bearer: []
        - cookie: []
      description: "Open to: ADMIN."
      parameters:
        - $ref: "#/components/parameters/If-Match"
        - $ref: "#/components/parameters/include"
        - $ref: "#/components/parameters/fields"
        - $ref: "#/components/parameters/Idempotency-Key"
      requestBody:
        required: true
        content:
          application/json:
            example:
              enabled: true
            schema:
              $ref: "#/components/schemas/UserUpdate"
          application/x-www-form-urlencoded:
            schema:
              $ref: "#/components/schemas/UserUpdate"
      responses:
        "200":
          description: The user.
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/User"
          headers:
            ETag:
              description: The record's version.
              required: true
              schema:
                type: string
        4XX:
          $ref: "#/components/responses/Problem"
        5XX:
          $ref: "#/components/responses/Problem"
    put:
      operationId: putUser
      summary: Change one user; absent fields are left alone
      tags:
        - Users
      security:
        - bearer: []
        - cookie: []
      description: "Open to: ADMIN."
      parameters:
        - $ref: "#/components/parameters/If-Match"
        - $ref: "#/components/parameters/include"
        - $ref: "#/components/parameters/fields"
        - $ref: "#/components/parameters/Idempotency-Key"
      requestBody:
        required: true
        content:
          application/json:
            example:
              enabled: true
            schema:
              $ref: "#/components/schemas/UserUpdate"
          application/x-www-form-urlencoded:
            schema:
              $ref: "#/components/schemas/UserUpdate"
      responses:
        "200":
          description: The user.
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/User"
          headers:
            ETag:
              description: The record's version.
              required: true
              schema:
                type: string
        4XX:
          $ref: "#/components/responses/Problem"
        5XX:
          $ref: "#/components/responses/Problem"
    delete:
      operationId: deleteUser
      summary: Delete one user
      tags:
        - Users
      security:
        - bearer: []
        - cookie: []
      description: "Open to: ADMIN."
      parameters:
        - $ref: "#/components/parameters/If-Match"
        - $ref: "#/components/parameters/Idempotency-Key"
      responses:
        "204":
          description: Deleted.
        4XX:
          $ref: "#/components/responses/Problem"
        5XX:
          $ref: "#/components/responses/Problem"
  /-/dry-run/delete/users:
    get:
      tags:
        - Users
      security:
        - bearer: []
        - cookie: []
      description: "Open to: ADMIN."
      operationId: user_deleteDryRun
      summary: Say what deleting some users would do
      parameters:
        - name: id
          in: query
          description: Once for each record.
          schema:
            type: array
            items:
              type: integer
            minItems: 1
            maxItems: 1000
          required: true
      responses:
        "200":
          description: Nothing has been deleted.
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/Haricot.DeleteDryRun"
        4XX:
          $ref: "#/components/responses/Problem"
        5XX:
          $ref: "#/components/responses/Problem"
  /-/deleted/users:
    get:
      tags:
        - Users
      security:
        - bearer: []
        - cookie: []
      description: "Open to: ADMIN."
      operationId: user_deleted
      summary: List the deleted users that you can restore
      parameters:
        - name: id
          in: query
          description: Only this record.
          schema:
            type: string
        - name: limit
          in: query
          description: 25 by default.
          schema:
            type: integer
            minimum: 1
            maximum: 200
        - $ref: "#/components/parameters/after"
      responses:
        "200":
          description: One page, newest first.
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/LoggedChanges"
        4XX:
          $ref: "#/components/responses/Problem"
        5XX:
          $ref: "#/components/responses/Problem"
  /users/{id}/history:
    parameters:
      - name: id
        in: path
        required: true
        schema:
          type: integer
    get:
      tags:
        - Users
      responses:
        "200":
          description: One page, newest first.
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/LoggedChanges"
        4XX:
          $ref: "#/components/responses/Problem"
        5XX:
          $ref: "#/components/responses/Problem"
      security:
        - bearer: []
        - cookie: []
      description: "Open to: ADMIN."
      operationId: userHistory
      summary: List the changes to one user
      parameters:
        - name: limit
          in: query
          description: 25 by default.
          schema:
            type: integer
            minimum: 1
            maximum: 200
        - $ref: "#/components/parameters/after"
  /users/{id}/revert:
    parameters:
      - name: id
        in: path
        required: true
        schema:
          type: integer
    post:
      tags:
        - Users
      responses:
        "200":
          description: The user.
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/User"
        4XX:
          $ref: "#/components/responses/Problem"
        5XX:
          $ref: "#/components/responses/Problem"
      security:
        - bearer: []
        - cookie: []
      description: "Open to: ADMIN."
      operationId: revertUser
      summary: Give one user the values that it had just after a change
      parameters:
        - $ref: "#/components/parameters/If-Match"
        - $ref: "#/components/parameters/Idempotency-Key"
        - $ref: "#/components/parameters/include"
        - $ref: "#/components/parameters/fields"
      requestBody:
        required: true
        content:
          application/json:
            example:
              change: Example change
            schema:
              type: object
              properties:
                change:
                  type: string
                version:
                  type: string
                before:
                  type: boolean
                  description: Goes to the values from just before the change.
                skipMissing:
                  type: boolean
                  description: Goes on without the related records that are gone.
              required:
                - change
          application/x-www-form-urlencoded:
            schema:
              type: object
              properties:
                change:
                  type: string
                version:
                  type: string
                before:
                  type: boolean
                  description: Goes to the values from just before the change.
                skipMissing:
                  type: boolean
                  description: Goes on without the related records that are gone.
              required:
                - change
  /users/{id}/restore:
    parameters:
      - name: id
        in: path
        required: true
        schema:
          type: integer
    post:
      tags:
        - Users
      responses:
        "200":
          description: The user.
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/User"
        4XX:
          $ref: "#/components/responses/Problem"
        5XX:
          $ref: "#/components/responses/Problem"
      security:
        - bearer: []
        - cookie: []
      description: "Open to: ADMIN."
      operationId: restoreUser
      summary: Bring a deleted user back
      parameters:
        - $ref: "#/components/parameters/Idempotency-Key"
        - $ref: "#/components/parameters/include"
        - $ref: "#/components/parameters/fields"
        - name: alone
          in: query
          description: Leaves out what its delete took along. It needs the update rule.
          schema:
            type: boolean
      requestBody:
        required: false
        content:
          application/json:
            example:
              password: Replace-this-password-1
            schema:
              $ref: "#/components/schemas/UserUpdate"
          application/x-www-form-urlencoded:
            schema:
              $ref: "#/components/schemas/UserUpdate"
  /users/export:
    get:
      operationId: exportUser
      summary: Export users
      tags:
        - Users
      security:
        - bearer: []
        - cookie: []
      description: "Open to: ADMIN."
      parameters:
        - name: format
          in: query
          description: csv by default.
          schema:
            type: string
            enum:
              - csv
              - tsv
              - xlsx
              - json
              - jsonl
        - $ref: "#/components/parameters/filter"
        - $ref: "#/components/parameters/q"
        - $ref: "#/components/parameters/sort"
        - $ref: "#/components/parameters/fields"
        - name: headings
          in: query
          description: What heads the columns; names by default.
          schema:
            type: string
            enum:
              - names
              - labels
        - name: relations
          in: query
          description: What stands for a related record; ids by default. A title gets the id where it is not enough.
          schema:
            type: string
            enum:
              - ids
              - titles
      responses:
        "200":
          description: Every matching record.
          content:
            text/csv:
              schema:
                type: string
                format: binary
            text/tab-separated-values:
              schema:
                type: string
                format: binary
            application/vnd.openxmlformats-officedocument.spreadsheetml.sheet:
              schema:
                type: string
                format: binary
            application/json:
              schema:
                type: array
                items:
                  type: object
                  additionalProperties: true
            application/x-ndjson:
              schema:
                type: string
                format: binary
        "202":
          description: The work goes on. Ask `status` how it stands.
          content:
            application/json:
              schema:
                type: object
                properties:
                  state:
                    type: string
                  status:
                    type: string
                required:
                  - state
                  - status
        "303":
          description: "On Lambda: the file is in the bucket, at `Location`."
        4XX:
          $ref: "#/components/responses/Problem"
        5XX:
          $ref: "#/components/responses/Problem"
  /users/export/status:
    get:
      operationId: exportStatusUser
      summary: How an export stands
      tags:
        - Users
      security:
        - {}
        - bearer: []
        - cookie: []
      description: "Open to: anyone."
      parameters:
        - name: job
          in: query
          description: From the answer that started it.
          schema:
            type: string
          required: true
      responses:
        "200":
          description: Its state.
          content:
            application/json:
              schema:
                type: object
                properties:
                  state:
                    type: string
                    enum:
                      - running
                      - done
                      - failed
                  done:
                    type: integer
                  total:
                    type: integer
                  result:
                    type: object
                    additionalProperties: true
                  error:
                    type: object
                    additionalProperties: true
                required:
                  - state
        4XX:
          $ref: "#/components/responses/Problem"
        5XX:
          $ref: "#/components/responses/Problem"
  /users/import:
    post:
      operationId: importUser
      summary: Import users, all or nothing
      tags:
        - Users
      security:
        - bearer: []
        - cookie: []
      description: "Open to: ADMIN, ADMIN."
      parameters:
        - name: dryRun
          in: query
          description: Reports the same, and writes nothing.
          schema:
            type: boolean
        - name: key
          in: query
          description: The unique field by which rows update records; `id` by default.
          schema:
            type: string
        - name: columns
          in: query
          description: 'JSON: `{"Cost":"price","Notes":null}` reads one column as a field, and leaves one out.'
          schema:
            type: string
        - name: edits
          in: query
          description: 'JSON: `{"5":{"Cost":"12"},"6":null}` replaces a cell of line 5, and leaves line 6 out.'
          schema:
            type: string
        - name: links
          in: query
          description: 'JSON: `{"Owner":{"Ada":12,"nobody":null}}` says which record a value of a relation means, or none. `"line 3"` is a row of the file with that title.'
          schema:
            type: string
        - name: decimal
          in: query
          description: Where 1,234 could be either.
          schema:
            type: string
            enum:
              - point
              - comma
        - name: dateOrder
          in: query
          description: Where 03/04/2026 could be either.
          schema:
            type: string
            enum:
              - dmy
              - mdy
              - ymd
        - name: timeZone
          in: query
          description: For times that name none; UTC by default.
          schema:
            type: string
        - name: encoding
          in: query
          description: For text that is neither Unicode nor Windows-1252.
          schema:
            type: string
        - name: sheet
          in: query
          description: The sheet of a workbook.
          schema:
            type: string
        - name: headerRow
          in: query
          description: The line that names the columns, or 0 for none; found by its names and width by default.
          schema:
            type: integer
            minimum: 0
        - name: separator
          in: query
          description: "`comma`, `semicolon`, `tab`, `bar` or any one character; told from the text by default."
          schema:
            type: string
        - name: format
          in: query
          description: Told from the content by default.
          schema:
            type: string
            enum:
              - csv
              - tsv
              - xlsx
              - json
              - jsonl
        - name: upload
          in: query
          description: "Stands for the body: a file that went through the bucket."
          schema:
            type: string
        - $ref: "#/components/parameters/Idempotency-Key"
      requestBody:
        description: The file. For long parameters, send `multipart/form-data` instead, with the file as the part `file` and each parameter as a part of its name.
        content:
          application/octet-stream:
            schema:
              type: string
              format: binary
      responses:
        "200":
          description: Imported.
          content:
            application/json:
              schema:
                type: object
                properties:
                  created:
                    type: integer
                  updated:
                    type: integer
                  warnings:
                    type: array
                    items:
                      type: object
                      properties:
                        line:
                          type: integer
                        column:
                          type: string
                        message:
                          type: string
                      required:
                        - message
                    description: What was not imported, such as the lines above the header, or could be read in another way.
                required:
                  - created
                  - updated
        "202":
          description: The work goes on. Ask `status` how it stands.
          content:
            application/json:
              schema:
                type: object
                properties:
                  state:
                    type: string
                  status:
                    type: string
                required:
                  - state
                  - status
        4XX:
          $ref: "#/components/responses/Problem"
        5XX:
          $ref: "#/components/responses/Problem"
  /users/import/uploads:
    post:
      operationId: startImportUploadUser
      summary: Get an address in the bucket for a large file
      tags:
        - Users
      security:
        - bearer: []
        - cookie: []
      description: "Open to: ADMIN, ADMIN."
      requestBody:
        required: true
        content:
          application/json:
            example:
              size: 1
            schema:
              type: object
              properties:
                size:
                  type: integer
                  minimum: 1
              required:
                - size
          application/x-www-form-urlencoded:
            schema:
              type: object
              properties:
                size:
                  type: integer
                  minimum: 1
              required:
                - size
      responses:
        "201":
          description: Send the file there, then import with `upload`.
          content:
            application/json:
              schema:
                type: object
                properties:
                  upload:
                    type: string
                  url:
                    type: string
                  method:
                    type: string
                  headers:
                    type: object
                    additionalProperties: true
                required:
                  - upload
                  - url
                  - method
                  - headers
        "204":
          description: There is no bucket. Send the file with the import.
        4XX:
          $ref: "#/components/responses/Problem"
        5XX:
          $ref: "#/components/responses/Problem"
  /users/import/status:
    get:
      operationId: importStatusUser
      summary: How an import stands
      tags:
        - Users
      security:
        - {}
        - bearer: []
        - cookie: []
      description: "Open to: anyone."
      parameters:
        - name: job
          in: query
          description: From the answer that started it.
          schema:
            type: string
          required: true
      responses:
        "200":
          description: Its state.
          content:
            application/json:
              schema:
                type: object
                properties:
                  state:
                    type: string
                    enum:
                      - running
                      - done
                      - failed
                  done:
                    type: integer
                  total:
                    type: integer
                  result:
                    type: object
                    additionalProperties: true
                  error:
                    type: object
                    additionalProperties: true
                required:
                  - state
        4XX:
          $ref: "#/components/responses/Problem"
        5XX:
          $ref: "#/components/responses/Problem"
  /roles:
    get:
      operationId: listRoles
      summary: List roles
      tags:
        - Roles
      security:
        - bearer: []
        - cookie: []
      description: "Open to: ADMIN."
      parameters:
        - $ref: "#/components/parameters/filter"
        - $ref: "#/components/parameters/q"
        - $ref: "#/components/parameters/sort"
        - $ref: "#/components/parameters/limit"
        - $ref: "#/components/parameters/offset"
        - $ref: "#/components/parameters/after"
        - $ref: "#/components/parameters/count"
        - $ref: "#/components/parameters/include"
        - $ref: "#/components/parameters/fields"
      responses:
        "200":
          description: One page.
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/RolePage"
        4XX:
          $ref: "#/components/responses/Problem"
        5XX:
          $ref: "#/components/responses/Problem"
    post:
      operationId: createRole
      summary: Create one role
      tags:
        - Roles
      security:
        - bearer: []
        - cookie: []
      description: "Open to: ADMIN."
      parameters:
        - name: upsert
          in: query
          description: The fields of a unique key. A record that has the body's values for them is updated, under the update rule, with 200.
          schema:
            type: string
        - $ref: "#/components/parameters/include"
        - $ref: "#/components/parameters/fields"
        - $ref: "#/components/parameters/Idempotency-Key"
      requestBody:
        required: true
        content:
          application/json:
            example:
              name: Example name 900001
            schema:
              $ref: "#/components/schemas/RoleCreate"
          application/x-www-form-urlencoded:
            schema:
              $ref: "#/components/schemas/RoleCreate"
      responses:
        "200":
          description: The role.
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/Role"
          headers:
            ETag:
              description: The record's version.
              required: true
              schema:
                type: string
        "201":
          description: The role.
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/Role"
          headers:
            ETag:
              description: The record's version.
              required: true
              schema:
                type: string
            Location:
              description: Its address.
              required: true
              schema:
                type: string
        4XX:
          $ref: "#/components/responses/Problem"
        5XX:
          $ref: "#/components/responses/Problem"
  /roles/groups:
    get:
      operationId: groupRoles
      summary: Count and total roles in groups
      tags:
        - Roles
      security:
        - bearer: []
        - cookie: []
      description: "Open to: ADMIN."
      parameters:
        - $ref: "#/components/parameters/by"
        - $ref: "#/components/parameters/sum"
        - $ref: "#/components/parameters/avg"
        - $ref: "#/components/parameters/min"
        - $ref: "#/components/parameters/max"
        - $ref: "#/components/parameters/timeZone"
        - $ref: "#/components/parameters/weekStart"
        - $ref: "#/components/parameters/withFilter"
        - $ref: "#/components/parameters/filter"
        - $ref: "#/components/parameters/q"
        - $ref: "#/components/parameters/sort"
        - $ref: "#/components/parameters/limit"
        - $ref: "#/components/parameters/offset"
      responses:
        "200":
          description: The groups.
          content:
            application/json:
              schema:
                type: object
                properties:
                  data:
                    type: array
                    items:
                      $ref: "#/components/schemas/RoleGroup"
                required:
                  - data
        4XX:
          $ref: "#/components/responses/Problem"
        5XX:
          $ref: "#/components/responses/Problem"
  /roles/{id}:
    parameters:
      - name: id
        in: path
        required: true
        schema:
          type: integer
    get:
      operationId: getRole
      summary: Read one role
      tags:
        - Roles
      security:
        - bearer: []
        - cookie: []
      description: "Open to: ADMIN."
      parameters:
        - $ref: "#/components/parameters/If-None-Match"
        - $ref: "#/components/parameters/include"
        - $ref: "#/components/parameters/fields"
      responses:
        "200":
          description: The role.
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/Role"
          headers:
            ETag:
              description: The record's version.
              required: true
              schema:
                type: string
        "304":
          description: Unchanged.
        4XX:
          $ref: "#/components/responses/Problem"
        5XX:
          $ref: "#/components/responses/Problem"
    patch:
      operationId: updateRole
      summary: Change one role; absent fields are left alone
      tags:
        - Roles
      security:
        - bearer: []
        - cookie: []
      description: "Open to: ADMIN."
      parameters:
        - $ref: "#/components/parameters/If-Match"
        - $ref: "#/components/parameters/include"
        - $ref: "#/components/parameters/fields"
        - $ref: "#/components/parameters/Idempotency-Key"
      requestBody:
        required: true
        content:
          application/json:
            example:
              name: Example name 900002
            schema:
              $ref: "#/components/schemas/RoleUpdate"
          application/x-www-form-urlencoded:
            schema:
              $ref: "#/components/schemas/RoleUpdate"
      responses:
        "200":
          description: The role.
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/Role"
          headers:
            ETag:
              description: The record's version.
              required: true
              schema:
                type: string
        4XX:
          $ref: "#/components/responses/Problem"
        5XX:
          $ref: "#/components/responses/Problem"
    put:
      operationId: putRole
      summary: Change one role; absent fields are left alone
      tags:
        - Roles
      security:
        - bearer: []
        - cookie: []
      description: "Open to: ADMIN."
      parameters:
        - $ref: "#/components/parameters/If-Match"
        - $ref: "#/components/parameters/include"
        - $ref: "#/components/parameters/fields"
        - $ref: "#/components/parameters/Idempotency-Key"
      requestBody:
        required: true
        content:
          application/json:
            example:
              name: Example name 900002
            schema:
              $ref: "#/components/schemas/RoleUpdate"
          application/x-www-form-urlencoded:
            schema:
              $ref: "#/components/schemas/RoleUpdate"
      responses:
        "200":
          description: The role.
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/Role"
          headers:
            ETag:
              description: The record's version.
              required: true
              schema:
                type: string
        4XX:
          $ref: "#/components/responses/Problem"
        5XX:
          $ref: "#/components/responses/Problem"
    delete:
      operationId: deleteRole
      summary: Delete one role
      tags:
        - Roles
      security:
        - bearer: []
        - cookie: []
      description: "Open to: ADMIN."
      parameters:
        - $ref: "#/components/parameters/If-Match"
        - $ref: "#/components/parameters/Idempotency-Key"
      responses:
        "204":
          description: Deleted.
        4XX:
          $ref: "#/components/responses/Problem"
        5XX:
          $ref: "#/components/responses/Problem"
  /-/dry-run/delete/roles:
    get:
      tags:
        - Roles
      security:
        - bearer: []
        - cookie: []
      description: "Open to: ADMIN."
      operationId: role_deleteDryRun
      summary: Say what deleting some roles would do
      parameters:
        - name: id
          in: query
          description: Once for each record.
          schema:
            type: array
            items:
              type: integer
            minItems: 1
            maxItems: 1000
          required: true
      responses:
        "200":
          description: Nothing has been deleted.
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/Haricot.DeleteDryRun"
        4XX:
          $ref: "#/components/responses/Problem"
        5XX:
          $ref: "#/components/responses/Problem"
  /-/deleted/roles:
    get:
      tags:
        - Roles
      security:
        - bearer: []
        - cookie: []
      description: "Open to: ADMIN."
      operationId: role_deleted
      summary: List the deleted roles that you can restore
      parameters:
        - name: id
          in: query
          description: Only this record.
          schema:
            type: string
        - name: limit
          in: query
          description: 25 by default.
          schema:
            type: integer
            minimum: 1
            maximum: 200
        - $ref: "#/components/parameters/after"
      responses:
        "200":
          description: One page, newest first.
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/LoggedChanges"
        4XX:
          $ref: "#/components/responses/Problem"
        5XX:
          $ref: "#/components/responses/Problem"
  /roles/{id}/history:
    parameters:
      - name: id
        in: path
        required: true
        schema:
          type: integer
    get:
      tags:
        - Roles
      responses:
        "200":
          description: One page, newest first.
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/LoggedChanges"
        4XX:
          $ref: "#/components/responses/Problem"
        5XX:
          $ref: "#/components/responses/Problem"
      security:
        - bearer: []
        - cookie: []
      description: "Open to: ADMIN."
      operationId: roleHistory
      summary: List the changes to one role
      parameters:
        - name: limit
          in: query
          description: 25 by default.
          schema:
            type: integer
            minimum: 1
            maximum: 200
        - $ref: "#/components/parameters/after"
  /roles/{id}/revert:
    parameters:
      - name: id
        in: path
        required: true
        schema:
          type: integer
    post:
      tags:
        - Roles
      responses:
        "200":
          description: The role.
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/Role"
        4XX:
          $ref: "#/components/responses/Problem"
        5XX:
          $ref: "#/components/responses/Problem"
      security:
        - bearer: []
        - cookie: []
      description: "Open to: ADMIN."
      operationId: revertRole
      summary: Give one role the values that it had just after a change
      parameters:
        - $ref: "#/components/parameters/If-Match"
        - $ref: "#/components/parameters/Idempotency-Key"
        - $ref: "#/components/parameters/include"
        - $ref: "#/components/parameters/fields"
      requestBody:
        required: true
        content:
          application/json:
            example:
              change: Example change
            schema:
              type: object
              properties:
                change:
                  type: string
                version:
                  type: string
                before:
                  type: boolean
                  description: Goes to the values from just before the change.
                skipMissing:
                  type: boolean
                  description: Goes on without the related records that are gone.
              required:
                - change
          application/x-www-form-urlencoded:
            schema:
              type: object
              properties:
                change:
                  type: string
                version:
                  type: string
                before:
                  type: boolean
                  description: Goes to the values from just before the change.
                skipMissing:
                  type: boolean
                  description: Goes on without the related records that are gone.
              required:
                - change
  /roles/{id}/restore:
    parameters:
      - name: id
        in: path
        required: true
        schema:
          type: integer
    post:
      tags:
        - Roles
      responses:
        "200":
          description: The role.
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/Role"
        4XX:
          $ref: "#/components/responses/Problem"
        5XX:
          $ref: "#/components/responses/Problem"
      security:
        - bearer: []
        - cookie: []
      description: "Open to: ADMIN."
      operationId: restoreRole
      summary: Bring a deleted role back
      parameters:
        - $ref: "#/components/parameters/Idempotency-Key"
        - $ref: "#/components/parameters/include"
        - $ref: "#/components/parameters/fields"
        - name: alone
          in: query
          description: Leaves out what its delete took along. It needs the update rule.
          schema:
            type: boolean
      requestBody:
        required: false
        content:
          application/json:
            example: {}
            schema:
              $ref: "#/components/schemas/RoleUpdate"
          application/x-www-form-urlencoded:
            schema:
              $ref: "#/components/schemas/RoleUpdate"
  /roles/export:
    get:
      operationId: exportRole
      summary: Export roles
      tags:
        - Roles
      security:
        - bearer: []
        - cookie: []
      description: "Open to: ADMIN."
      parameters:
        - name: format
          in: query
          description: csv by default.
          schema:
            type: string
            enum:
              - csv
              - tsv
              - xlsx
              - json
              - jsonl
        - $ref: "#/components/parameters/filter"
        - $ref: "#/components/parameters/q"
        - $ref: "#/components/parameters/sort"
        - $ref: "#/components/parameters/fields"
        - name: headings
          in: query
          description: What heads the columns; names by default.
          schema:
            type: string
            enum:
              - names
              - labels
        - name: relations
          in: query
          description: What stands for a related record; ids by default. A title gets the id where it is not enough.
          schema:
            type: string
            enum:
              - ids
              - titles
      responses:
        "200":
          description: Every matching record.
          content:
            text/csv:
              schema:
                type: string
                format: binary
            text/tab-separated-values:
              schema:
                type: string
                format: binary
            application/vnd.openxmlformats-officedocument.spreadsheetml.sheet:
              schema:
                type: string
                format: binary
            application/json:
              schema:
                type: array
                items:
                  type: object
                  additionalProperties: true
            application/x-ndjson:
              schema:
                type: string
                format: binary
        "202":
          description: The work goes on. Ask `status` how it stands.
          content:
            application/json:
              schema:
                type: object
                properties:
                  state:
                    type: string
                  status:
                    type: string
                required:
                  - state
                  - status
        "303":
          description: "On Lambda: the file is in the bucket, at `Location`."
        4XX:
          $ref: "#/components/responses/Problem"
        5XX:
          $ref: "#/components/responses/Problem"
  /roles/export/status:
    get:
      operationId: exportStatusRole
      summary: How an export stands
      tags:
        - Roles
      security:
        - {}
        - bearer: []
        - cookie: []
      description: "Open to: anyone."
      parameters:
        - name: job
          in: query
          description: From the answer that started it.
          schema:
            type: string
          required: true
      responses:
        "200":
          description: Its state.
          content:
            application/json:
              schema:
                type: object
                properties:
                  state:
                    type: string
                    enum:
                      - running
                      - done
                      - failed
                  done:
                    type: integer
                  total:
                    type: integer
                  result:
                    type: object
                    additionalProperties: true
                  error:
                    type: object
                    additionalProperties: true
                required:
                  - state
        4XX:
          $ref: "#/components/responses/Problem"
        5XX:
          $ref: "#/components/responses/Problem"
  /roles/import:
    post:
      operationId: importRole
      summary: Import roles, all or nothing
      tags:
        - Roles
      security:
        - bearer: []
        - cookie: []
      description: "Open to: ADMIN, ADMIN."
      parameters:
        - name: dryRun
          in: query
          description: Reports the same, and writes nothing.
          schema:
            type: boolean
        - name: key
          in: query
          description: The unique field by which rows update records; `id` by default.
          schema:
            type: string
        - name: columns
          in: query
          description: 'JSON: `{"Cost":"price","Notes":null}` reads one column as a field, and leaves one out.'
          schema:
            type: string
        - name: edits
          in: query
          description: 'JSON: `{"5":{"Cost":"12"},"6":null}` replaces a cell of line 5, and leaves line 6 out.'
          schema:
            type: string
        - name: links
          in: query
          description: 'JSON: `{"Owner":{"Ada":12,"nobody":null}}` says which record a value of a relation means, or none. `"line 3"` is a row of the file with that title.'
          schema:
            type: string
        - name: decimal
          in: query
          description: Where 1,234 could be either.
          schema:
            type: string
            enum:
              - point
              - comma
        - name: dateOrder
          in: query
          description: Where 03/04/2026 could be either.
          schema:
            type: string
            enum:
              - dmy
              - mdy
              - ymd
        - name: timeZone
          in: query
          description: For times that name none; UTC by default.
          schema:
            type: string
        - name: encoding
          in: query
          description: For text that is neither Unicode nor Windows-1252.
          schema:
            type: string
        - name: sheet
          in: query
          description: The sheet of a workbook.
          schema:
            type: string
        - name: headerRow
          in: query
          description: The line that names the columns, or 0 for none; found by its names and width by default.
          schema:
            type: integer
            minimum: 0
        - name: separator
          in: query
          description: "`comma`, `semicolon`, `tab`, `bar` or any one character; told from the text by default."
          schema:
            type: string
        - name: format
          in: query
          description: Told from the content by default.
          schema:
            type: string
            enum:
              - csv
              - tsv
              - xlsx
              - json
              - jsonl
        - name: upload
          in: query
          description: "Stands for the body: a file that went through the bucket."
          schema:
            type: string
        - $ref: "#/components/parameters/Idempotency-Key"
      requestBody:
        description: The file. For long parameters, send `multipart/form-data` instead, with the file as the part `file` and each parameter as a part of its name.
        content:
          application/octet-stream:
            schema:
              type: string
              format: binary
      responses:
        "200":
          description: Imported.
          content:
            application/json:
              schema:
                type: object
                properties:
                  created:
                    type: integer
                  updated:
                    type: integer
                  warnings:
                    type: array
                    items:
                      type: object
                      properties:
                        line:
                          type: integer
                        column:
                          type: string
                        message:
                          type: string
                      required:
                        - message
                    description: What was not imported, such as the lines above the header, or could be read in another way.
                required:
                  - created
                  - updated
        "202":
          description: The work goes on. Ask `status` how it stands.
          content:
            application/json:
              schema:
                type: object
                properties:
                  state:
                    type: string
                  status:
                    type: string
                required:
                  - state
                  - status
        4XX:
          $ref: "#/components/responses/Problem"
        5XX:
          $ref: "#/components/responses/Problem"
  /roles/import/uploads:
    post:
      operationId: startImportUploadRole
      summary: Get an address in the bucket for a large file
      tags:
        - Roles
      security:
        - bearer: []
        - cookie: []
      description: "Open to: ADMIN, ADMIN."
      requestBody:
        required: true
        content:
          application/json:
            example:
              size: 1
            schema:
              type: object
              properties:
                size:
                  type: integer
                  minimum: 1
              required:
                - size
          application/x-www-form-urlencoded:
            schema:
              type: object
              properties:
                size:
                  type: integer
                  minimum: 1
              required:
                - size
      responses:
        "201":
          description: Send the file there, then import with `upload`.
          content:
            application/json:
              schema:
                type: object
                properties:
                  upload:
                    type: string
                  url:
                    type: string
                  method:
                    type: string
                  headers:
                    type: object
                    additionalProperties: true
                required:
                  - upload
                  - url
                  - method
                  - headers
        "204":
          description: There is no bucket. Send the file with the import.
        4XX:
          $ref: "#/components/responses/Problem"
        5XX:
          $ref: "#/components/responses/Problem"
  /roles/import/status:
    get:
      operationId: importStatusRole
      summary: How an import stands
      tags:
        - Roles
      security:
        - {}
        - bearer: []
        - cookie: []
      description: "Open to: anyone."
      parameters:
        - name: job
          in: query
          description: From the answer that started it.
          schema:
            type: string
          required: true
      responses:
        "200":
          description: Its state.
          content:
            application/json:
              schema:
                type: object
                properties:
                  state:
                    type: string
                    enum:
                      - running
                      - done
                      - failed
                  done:
                    type: integer
                  total:
                    type: integer
                  result:
                    type: object
                    additionalProperties: true
                  error:
                    type: object
                    additionalProperties: true
                required:
                  - state
        4XX:
          $ref: "#/components/responses/Problem"
        5XX:
          $ref: "#/components/responses/Problem"
  /-/query/-/records:
    post:
      operationId: find_records_byPost
      summary: Find the records that have an id, in all that the caller may read, with the parameters in the body
      tags:
        - Service
      security:
        - {}
        - bearer: []
        - cookie: []
      description: "Open to: anyone."
      responses:
        "200":
          description: Each with its id and title.
          content:
            application/json:
              schema:
                type: object
                properties:
                  data:
                    type: array
                    items:
                      type: object
                      properties:
                        resource:
                          type: string
                        record:
                          type: object
                          additionalProperties: true
                      required:
                        - resource
                        - record
                required:
                  - data
        4XX:
          $ref: "#/components/responses/Problem"
        5XX:
          $ref: "#/components/responses/Problem"
      requestBody:
        description: The parameters of `GET /-/records`, for when a URL cannot hold them. At most 1048576 bytes.
        content:
          application/json:
            example:
              id: "1"
            schema:
              type: object
              properties:
                id:
                  type: string
                  description: A record's id.
                resource:
                  type: string
                  description: "Looks only in these: path names, with commas between."
          application/x-www-form-urlencoded:
            schema:
              type: object
              properties:
                id:
                  type: string
                  description: A record's id.
                resource:
                  type: string
                  description: "Looks only in these: path names, with commas between."
  /-/query/history:
    post:
      operationId: history_byPost
      summary: Search the whole change log, with the parameters in the body
      tags:
        - Service
      security:
        - bearer: []
        - cookie: []
      description: "Open to: ADMIN."
      responses:
        "200":
          description: One page, newest first.
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/LoggedChanges"
        4XX:
          $ref: "#/components/responses/Problem"
        5XX:
          $ref: "#/components/responses/Problem"
      requestBody:
        description: The parameters of `GET /history`, for when a URL cannot hold them. At most 1048576 bytes.
        content:
          application/json:
            example: {}
            schema:
              type: object
              properties:
                resource:
                  type: string
                  description: As in its path.
                recordId:
                  type: string
                  description: One record's id.
                user:
                  type: string
                  description: A username.
                action:
                  type: string
                  description: create, update, delete or restore.
                field:
                  type: string
                  description: Entries that changed this field.
                q:
                  type: string
                  description: Text that a value holds.
                from:
                  type: string
                  description: An instant or a day.
                to:
                  type: string
                  description: Up to, and without, this instant or day.
                since:
                  type: string
                  description: "Follows the log, oldest first: 0, and then each `next`."
                limit:
                  type: integer
                  minimum: 1
                  maximum: 200
                  description: 25 by default.
                after:
                  type: string
                  description: The `next` of the page before.
          application/x-www-form-urlencoded:
            schema:
              type: object
              properties:
                resource:
                  type: string
                  description: As in its path.
                recordId:
                  type: string
                  description: One record's id.
                user:
                  type: string
                  description: A username.
                action:
                  type: string
                  description: create, update, delete or restore.
                field:
                  type: string
                  description: Entries that changed this field.
                q:
                  type: string
                  description: Text that a value holds.
                from:
                  type: string
                  description: An instant or a day.
                to:
                  type: string
                  description: Up to, and without, this instant or day.
                since:
                  type: string
                  description: "Follows the log, oldest first: 0, and then each `next`."
                limit:
                  type: integer
                  minimum: 1
                  maximum: 200
                  description: 25 by default.
                after:
                  type: string
                  description: The `next` of the page before.
  /-/query/changes:
    post:
      operationId: followChanges_byPost
      summary: Follow the changes to all that the caller may read, with the parameters in the body
      tags:
        - Live updates
      security:
        - {}
        - bearer: []
        - cookie: []
      description: "Open to: anyone."
      responses:
        "200":
          description: Oldest first. With `more`, ask again at once. A cursor that is too old is refused as STALE.
          content:
            application/json:
              schema:
                type: object
                properties:
                  data:
                    type: array
                    items:
                      type: object
                      properties:
                        cursor:
                          type: string
                        resource:
                          type: string
                        action:
                          type: string
                          enum:
                            - create
                            - update
                            - delete
                        id:
                          type:
                            - integer
                            - string
                        record:
                          type:
                            - object
                            - "null"
                          additionalProperties: true
                      required:
                        - cursor
                        - resource
                        - action
                        - id
                        - record
                  next:
                    type: string
                  more:
                    type: boolean
                required:
                  - data
                  - next
                  - more
        4XX:
          $ref: "#/components/responses/Problem"
        5XX:
          $ref: "#/components/responses/Problem"
      requestBody:
        description: The parameters of `GET /changes`, for when a URL cannot hold them. At most 1048576 bytes.
        content:
          application/json:
            example: {}
            schema:
              type: object
              properties:
                after:
                  type: string
                  description: The last page's `next`. Without it, the page is empty and `next` stands for now.
                resource:
                  type: string
                  description: Path names, with commas between them.
                limit:
                  type: integer
                  minimum: 1
                  maximum: 200
                  default: 100
                  description: How many of the log's entries to look at.
          application/x-www-form-urlencoded:
            schema:
              type: object
              properties:
                after:
                  type: string
                  description: The last page's `next`. Without it, the page is empty and `next` stands for now.
                resource:
                  type: string
                  description: Path names, with commas between them.
                limit:
                  type: integer
                  minimum: 1
                  maximum: 200
                  default: 100
                  description: How many of the log's entries to look at.
  /-/query/persons:
    post:
      operationId: listPersons_byPost
      summary: List persons, with the parameters in the body
      tags:
        - Persons
      security:
        - bearer: []
        - cookie: []
      description: "Open to: USER."
      requestBody:
        description: The parameters of `GET /persons`, for when a URL cannot hold them. At most 1048576 bytes.
        content:
          application/json:
            example: {}
            schema:
              type: object
              properties:
                filter:
                  anyOf:
                    - type: object
                      additionalProperties: true
                    - type: string
                  description: 'As JSON, `{"qty":{"gte":500}}`, or in brackets, `filter[qty][gte]=500`. Operators: eq ne lt lte gt gte in nin contains startsWith isNull, joined by and, or, not.'
                q:
                  type: string
                  description: Words that must all stand in the search fields.
                sort:
                  type: string
                  description: "Fields, with `-` for descending: `-price,owner.name`."
                limit:
                  type: integer
                  minimum: 1
                  maximum: 1000
                  description: 25 records by default.
                offset:
                  type: integer
                  minimum: 0
                  maximum: 1000000000
                  description: How many to skip.
                after:
                  type: string
                  description: The `next` of the page before.
                count:
                  type: boolean
                  description: Adds `total`.
                include:
                  type: string
                  description: "Relations to read too: `owner,items.owner`. A list takes options: `include[items][limit]=3`."
                fields:
                  type: string
                  description: "Only these fields, and the id: `name,owner.name`. `*` stands for all."
          application/x-www-form-urlencoded:
            schema:
              type: object
              properties:
                filter:
                  anyOf:
                    - type: object
                      additionalProperties: true
                    - type: string
                  description: 'As JSON, `{"qty":{"gte":500}}`, or in brackets, `filter[qty][gte]=500`. Operators: eq ne lt lte gt gte in nin contains startsWith isNull, joined by and, or, not.'
                q:
                  type: string
                  description: Words that must all stand in the search fields.
                sort:
                  type: string
                  description: "Fields, with `-` for descending: `-price,owner.name`."
                limit:
                  type: integer
                  minimum: 1
                  maximum: 1000
                  description: 25 records by default.
                offset:
                  type: integer
                  minimum: 0
                  maximum: 1000000000
                  description: How many to skip.
                after:
                  type: string
                  description: The `next` of the page before.
                count:
                  type: boolean
                  description: Adds `total`.
                include:
                  type: string
                  description: "Relations to read too: `owner,items.owner`. A list takes options: `include[items][limit]=3`."
                fields:
                  type: string
                  description: "Only these fields, and the id: `name,owner.name`. `*` stands for all."
      responses:
        "200":
          description: One page.
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/PersonPage"
        4XX:
          $ref: "#/components/responses/Problem"
        5XX:
          $ref: "#/components/responses/Problem"
  /-/query/persons/groups:
    post:
      operationId: groupPersons_byPost
      summary: Count and total persons in groups, with the parameters in the body
      tags:
        - Persons
      security:
        - bearer: []
        - cookie: []
      description: "Open to: USER."
      requestBody:
        description: The parameters of `GET /persons/groups`, for when a URL cannot hold them. At most 1048576 bytes.
        content:
          application/json:
            example: {}
            schema:
              type: object
              properties:
                by:
                  type: string
                  description: "The fields to group by, also of a related record: `customer.country`. A date or timestamp takes a period: `issuedOn:month`, or day, week, quarter, year. Its key is then the period's first day."
                sum:
                  type: string
                  description: The fields to give the sum of.
                avg:
                  type: string
                  description: The fields to give the avg of.
                min:
                  type: string
                  description: The fields to give the min of.
                max:
                  type: string
                  description: The fields to give the max of.
                timeZone:
                  type: string
                  description: "In which a timestamp's periods begin: `Europe/Berlin` or `+05:30`. UTC by default."
                weekStart:
                  type: string
                  enum:
                    - sunday
                    - monday
                    - tuesday
                    - wednesday
                    - thursday
                    - friday
                    - saturday
                  description: Monday by default.
                withFilter:
                  type: boolean
                  description: Adds to each group the `filter` that leads to its records.
                filter:
                  anyOf:
                    - type: object
                      additionalProperties: true
                    - type: string
                  description: 'As JSON, `{"qty":{"gte":500}}`, or in brackets, `filter[qty][gte]=500`. Operators: eq ne lt lte gt gte in nin contains startsWith isNull, joined by and, or, not.'
                q:
                  type: string
                  description: Words that must all stand in the search fields.
                sort:
                  type: string
                  description: "Fields, with `-` for descending: `-price,owner.name`."
                limit:
                  type: integer
                  minimum: 1
                  maximum: 1000
                  description: 25 records by default.
                offset:
                  type: integer
                  minimum: 0
                  maximum: 1000000000
                  description: How many to skip.
          application/x-www-form-urlencoded:
            schema:
              type: object
              properties:
                by:
                  type: string
                  description: "The fields to group by, also of a related record: `customer.country`. A date or timestamp takes a period: `issuedOn:month`, or day, week, quarter, year. Its key is then the period's first day."
                sum:
                  type: string
                  description: The fields to give the sum of.
                avg:
                  type: string
                  description: The fields to give the avg of.
                min:
                  type: string
                  description: The fields to give the min of.
                max:
                  type: string
                  description: The fields to give the max of.
                timeZone:
                  type: string
                  description: "In which a timestamp's periods begin: `Europe/Berlin` or `+05:30`. UTC by default."
                weekStart:
                  type: string
                  enum:
                    - sunday
                    - monday
                    - tuesday
                    - wednesday
                    - thursday
                    - friday
                    - saturday
                  description: Monday by default.
                withFilter:
                  type: boolean
                  description: Adds to each group the `filter` that leads to its records.
                filter:
                  anyOf:
                    - type: object
                      additionalProperties: true
                    - type: string
                  description: 'As JSON, `{"qty":{"gte":500}}`, or in brackets, `filter[qty][gte]=500`. Operators: eq ne lt lte gt gte in nin contains startsWith isNull, joined by and, or, not.'
                q:
                  type: string
                  description: Words that must all stand in the search fields.
                sort:
                  type: string
                  description: "Fields, with `-` for descending: `-price,owner.name`."
                limit:
                  type: integer
                  minimum: 1
                  maximum: 1000
                  description: 25 records by default.
                offset:
                  type: integer
                  minimum: 0
                  maximum: 1000000000
                  description: How many to skip.
      responses:
        "200":
          description: The groups.
          content:
            application/json:
              schema:
                type: object
                properties:
                  data:
                    type: array
                    items:
                      $ref: "#/components/schemas/PersonGroup"
                required:
                  - data
        4XX:
          $ref: "#/components/responses/Problem"
        5XX:
          $ref: "#/components/responses/Problem"
  /-/query/persons/export:
    post:
      operationId: exportPerson_byPost
      summary: Export persons, with the parameters in the body
      tags:
        - Persons
      security:
        - bearer: []
        - cookie: []
      description: "Open to: USER."
      responses:
        "200":
          description: Every matching record.
          content:
            text/csv:
              schema:
                type: string
                format: binary
            text/tab-separated-values:
              schema:
                type: string
                format: binary
            application/vnd.openxmlformats-officedocument.spreadsheetml.sheet:
              schema:
                type: string
                format: binary
            application/json:
              schema:
                type: array
                items:
                  type: object
                  additionalProperties: true
            application/x-ndjson:
              schema:
                type: string
                format: binary
        "202":
          description: The work goes on. Ask `status` how it stands.
          content:
            application/json:
              schema:
                type: object
                properties:
                  state:
                    type: string
                  status:
                    type: string
                required:
                  - state
                  - status
        "303":
          description: "On Lambda: the file is in the bucket, at `Location`."
        4XX:
          $ref: "#/components/responses/Problem"
        5XX:
          $ref: "#/components/responses/Problem"
      requestBody:
        description: The parameters of `GET /persons/export`, for when a URL cannot hold them. At most 1048576 bytes.
        content:
          application/json:
            example: {}
            schema:
              type: object
              properties:
                format:
                  type: string
                  enum:
                    - csv
                    - tsv
                    - xlsx
                    - json
                    - jsonl
                  description: csv by default.
                filter:
                  anyOf:
                    - type: object
                      additionalProperties: true
                    - type: string
                  description: 'As JSON, `{"qty":{"gte":500}}`, or in brackets, `filter[qty][gte]=500`. Operators: eq ne lt lte gt gte in nin contains startsWith isNull, joined by and, or, not.'
                q:
                  type: string
                  description: Words that must all stand in the search fields.
                sort:
                  type: string
                  description: "Fields, with `-` for descending: `-price,owner.name`."
                fields:
                  type: string
                  description: "Only these fields, and the id: `name,owner.name`. `*` stands for all."
                headings:
                  type: string
                  enum:
                    - names
                    - labels
                  description: What heads the columns; names by default.
                relations:
                  type: string
                  enum:
                    - ids
                    - titles
                  description: What stands for a related record; ids by default. A title gets the id where it is not enough.
          application/x-www-form-urlencoded:
            schema:
              type: object
              properties:
                format:
                  type: string
                  enum:
                    - csv
                    - tsv
                    - xlsx
                    - json
                    - jsonl
                  description: csv by default.
                filter:
                  anyOf:
                    - type: object
                      additionalProperties: true
                    - type: string
                  description: 'As JSON, `{"qty":{"gte":500}}`, or in brackets, `filter[qty][gte]=500`. Operators: eq ne lt lte gt gte in nin contains startsWith isNull, joined by and, or, not.'
                q:
                  type: string
                  description: Words that must all stand in the search fields.
                sort:
                  type: string
                  description: "Fields, with `-` for descending: `-price,owner.name`."
                fields:
                  type: string
                  description: "Only these fields, and the id: `name,owner.name`. `*` stands for all."
                headings:
                  type: string
                  enum:
                    - names
                    - labels
                  description: What heads the columns; names by default.
                relations:
                  type: string
                  enum:
                    - ids
                    - titles
                  description: What stands for a related record; ids by default. A title gets the id where it is not enough.
  /-/query/items:
    post:
      operationId: listItems_byPost
      summary: List items, with the parameters in the body
      tags:
        - Items
      security:
        - bearer: []
        - cookie: []
      description: "Open to: USER."
      requestBody:
        description: The parameters of `GET /items`, for when a URL cannot hold them. At most 1048576 bytes.
        content:
          application/json:
            example: {}
            schema:
              type: object
              properties:
                filter:
                  anyOf:
                    - type: object
                      additionalProperties: true
                    - type: string
                  description: 'As JSON, `{"qty":{"gte":500}}`, or in brackets, `filter[qty][gte]=500`. Operators: eq ne lt lte gt gte in nin contains startsWith isNull, joined by and, or, not.'
                q:
                  type: string
                  description: Words that must all stand in the search fields.
                sort:
                  type: string
                  description: "Fields, with `-` for descending: `-price,owner.name`."
                limit:
                  type: integer
                  minimum: 1
                  maximum: 1000
                  description: 25 records by default.
                offset:
                  type: integer
                  minimum: 0
                  maximum: 1000000000
                  description: How many to skip.
                after:
                  type: string
                  description: The `next` of the page before.
                count:
                  type: boolean
                  description: Adds `total`.
                include:
                  type: string
                  description: "Relations to read too: `owner,items.owner`. A list takes options: `include[items][limit]=3`."
                fields:
                  type: string
                  description: "Only these fields, and the id: `name,owner.name`. `*` stands for all."
          application/x-www-form-urlencoded:
            schema:
              type: object
              properties:
                filter:
                  anyOf:
                    - type: object
                      additionalProperties: true
                    - type: string
                  description: 'As JSON, `{"qty":{"gte":500}}`, or in brackets, `filter[qty][gte]=500`. Operators: eq ne lt lte gt gte in nin contains startsWith isNull, joined by and, or, not.'
                q:
                  type: string
                  description: Words that must all stand in the search fields.
                sort:
                  type: string
                  description: "Fields, with `-` for descending: `-price,owner.name`."
                limit:
                  type: integer
                  minimum: 1
                  maximum: 1000
                  description: 25 records by default.
                offset:
                  type: integer
                  minimum: 0
                  maximum: 1000000000
                  description: How many to skip.
                after:
                  type: string
                  description: The `next` of the page before.
                count:
                  type: boolean
                  description: Adds `total`.
                include:
                  type: string
                  description: "Relations to read too: `owner,items.owner`. A list takes options: `include[items][limit]=3`."
                fields:
                  type: string
                  description: "Only these fields, and the id: `name,owner.name`. `*` stands for all."
      responses:
        "200":
          description: One page.
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/ItemPage"
        4XX:
          $ref: "#/components/responses/Problem"
        5XX:
          $ref: "#/components/responses/Problem"
  /-/query/items/groups:
    post:
      operationId: groupItems_byPost
      summary: Count and total items in groups, with the parameters in the body
      tags:
        - Items
      security:
        - bearer: []
        - cookie: []
      description: "Open to: USER."
      requestBody:
        description: The parameters of `GET /items/groups`, for when a URL cannot hold them. At most 1048576 bytes.
        content:
          application/json:
            example: {}
            schema:
              type: object
              properties:
                by:
                  type: string
                  description: "The fields to group by, also of a related record: `customer.country`. A date or timestamp takes a period: `issuedOn:month`, or day, week, quarter, year. Its key is then the period's first day."
                sum:
                  type: string
                  description: The fields to give the sum of.
                avg:
                  type: string
                  description: The fields to give the avg of.
                min:
                  type: string
                  description: The fields to give the min of.
                max:
                  type: string
                  description: The fields to give the max of.
                timeZone:
                  type: string
                  description: "In which a timestamp's periods begin: `Europe/Berlin` or `+05:30`. UTC by default."
                weekStart:
                  type: string
                  enum:
                    - sunday
                    - monday
                    - tuesday
                    - wednesday
                    - thursday
                    - friday
                    - saturday
                  description: Monday by default.
                withFilter:
                  type: boolean
                  description: Adds to each group the `filter` that leads to its records.
                filter:
                  anyOf:
                    - type: object
                      additionalProperties: true
                    - type: string
                  description: 'As JSON, `{"qty":{"gte":500}}`, or in brackets, `filter[qty][gte]=500`. Operators: eq ne lt lte gt gte in nin contains startsWith isNull, joined by and, or, not.'
                q:
                  type: string
                  description: Words that must all stand in the search fields.
                sort:
                  type: string
                  description: "Fields, with `-` for descending: `-price,owner.name`."
                limit:
                  type: integer
                  minimum: 1
                  maximum: 1000
                  description: 25 records by default.
                offset:
                  type: integer
                  minimum: 0
                  maximum: 1000000000
                  description: How many to skip.
          application/x-www-form-urlencoded:
            schema:
              type: object
              properties:
                by:
                  type: string
                  description: "The fields to group by, also of a related record: `customer.country`. A date or timestamp takes a period: `issuedOn:month`, or day, week, quarter, year. Its key is then the period's first day."
                sum:
                  type: string
                  description: The fields to give the sum of.
                avg:
                  type: string
                  description: The fields to give the avg of.
                min:
                  type: string
                  description: The fields to give the min of.
                max:
                  type: string
                  description: The fields to give the max of.
                timeZone:
                  type: string
                  description: "In which a timestamp's periods begin: `Europe/Berlin` or `+05:30`. UTC by default."
                weekStart:
                  type: string
                  enum:
                    - sunday
                    - monday
                    - tuesday
                    - wednesday
                    - thursday
                    - friday
                    - saturday
                  description: Monday by default.
                withFilter:
                  type: boolean
                  description: Adds to each group the `filter` that leads to its records.
                filter:
                  anyOf:
                    - type: object
                      additionalProperties: true
                    - type: string
                  description: 'As JSON, `{"qty":{"gte":500}}`, or in brackets, `filter[qty][gte]=500`. Operators: eq ne lt lte gt gte in nin contains startsWith isNull, joined by and, or, not.'
                q:
                  type: string
                  description: Words that must all stand in the search fields.
                sort:
                  type: string
                  description: "Fields, with `-` for descending: `-price,owner.name`."
                limit:
                  type: integer
                  minimum: 1
                  maximum: 1000
                  description: 25 records by default.
                offset:
                  type: integer
                  minimum: 0
                  maximum: 1000000000
                  description: How many to skip.
      responses:
        "200":
          description: The groups.
          content:
            application/json:
              schema:
                type: object
                properties:
                  data:
                    type: array
                    items:
                      $ref: "#/components/schemas/ItemGroup"
                required:
                  - data
        4XX:
          $ref: "#/components/responses/Problem"
        5XX:
          $ref: "#/components/responses/Problem"
  /-/query/items/export:
    post:
      operationId: exportItem_byPost
      summary: Export items, with the parameters in the body
      tags:
        - Items
      security:
        - bearer: []
        - cookie: []
      description: "Open to: USER."
      responses:
        "200":
          description: Every matching record.
          content:
            text/csv:
              schema:
                type: string
                format: binary
            text/tab-separated-values:
              schema:
                type: string
                format: binary
            application/vnd.openxmlformats-officedocument.spreadsheetml.sheet:
              schema:
                type: string
                format: binary
            application/json:
              schema:
                type: array
                items:
                  type: object
                  additionalProperties: true
            application/x-ndjson:
              schema:
                type: string
                format: binary
        "202":
          description: The work goes on. Ask `status` how it stands.
          content:
            application/json:
              schema:
                type: object
                properties:
                  state:
                    type: string
                  status:
                    type: string
                required:
                  - state
                  - status
        "303":
          description: "On Lambda: the file is in the bucket, at `Location`."
        4XX:
          $ref: "#/components/responses/Problem"
        5XX:
          $ref: "#/components/responses/Problem"
      requestBody:
        description: The parameters of `GET /items/export`, for when a URL cannot hold them. At most 1048576 bytes.
        content:
          application/json:
            example: {}
            schema:
              type: object
              properties:
                format:
                  type: string
                  enum:
                    - csv
                    - tsv
                    - xlsx
                    - json
                    - jsonl
                  description: csv by default.
                filter:
                  anyOf:
                    - type: object
                      additionalProperties: true
                    - type: string
                  description: 'As JSON, `{"qty":{"gte":500}}`, or in brackets, `filter[qty][gte]=500`. Operators: eq ne lt lte gt gte in nin contains startsWith isNull, joined by and, or, not.'
                q:
                  type: string
                  description: Words that must all stand in the search fields.
                sort:
                  type: string
                  description: "Fields, with `-` for descending: `-price,owner.name`."
                fields:
                  type: string
                  description: "Only these fields, and the id: `name,owner.name`. `*` stands for all."
                headings:
                  type: string
                  enum:
                    - names
                    - labels
                  description: What heads the columns; names by default.
                relations:
                  type: string
                  enum:
                    - ids
                    - titles
                  description: What stands for a related record; ids by default. A title gets the id where it is not enough.
          application/x-www-form-urlencoded:
            schema:
              type: object
              properties:
                format:
                  type: string
                  enum:
                    - csv
                    - tsv
                    - xlsx
                    - json
                    - jsonl
                  description: csv by default.
                filter:
                  anyOf:
                    - type: object
                      additionalProperties: true
                    - type: string
                  description: 'As JSON, `{"qty":{"gte":500}}`, or in brackets, `filter[qty][gte]=500`. Operators: eq ne lt lte gt gte in nin contains startsWith isNull, joined by and, or, not.'
                q:
                  type: string
                  description: Words that must all stand in the search fields.
                sort:
                  type: string
                  description: "Fields, with `-` for descending: `-price,owner.name`."
                fields:
                  type: string
                  description: "Only these fields, and the id: `name,owner.name`. `*` stands for all."
                headings:
                  type: string
                  enum:
                    - names
                    - labels
                  description: What heads the columns; names by default.
                relations:
                  type: string
                  enum:
                    - ids
                    - titles
                  description: What stands for a related record; ids by default. A title gets the id where it is not enough.
  /-/query/books:
    post:
      operationId: listBooks_byPost
      summary: List books, with the parameters in the body
      tags:
        - Books
      security:
        - {}
        - bearer: []
        - cookie: []
      description: "Open to: anyone."
      requestBody:
        description: The parameters of `GET /books`, for when a URL cannot hold them. At most 1048576 bytes.
        content:
          application/json:
            example: {}
            schema:
              type: object
              properties:
                filter:
                  anyOf:
                    - type: object
                      additionalProperties: true
                    - type: string
                  description: 'As JSON, `{"qty":{"gte":500}}`, or in brackets, `filter[qty][gte]=500`. Operators: eq ne lt lte gt gte in nin contains startsWith isNull, joined by and, or, not.'
                q:
                  type: string
                  description: Words that must all stand in the search fields.
                sort:
                  type: string
                  description: "Fields, with `-` for descending: `-price,owner.name`."
                limit:
                  type: integer
                  minimum: 1
                  maximum: 1000
                  description: 25 records by default.
                offset:
                  type: integer
                  minimum: 0
                  maximum: 1000000000
                  description: How many to skip.
                after:
                  type: string
                  description: The `next` of the page before.
                count:
                  type: boolean
                  description: Adds `total`.
                include:
                  type: string
                  description: "Relations to read too: `owner,items.owner`. A list takes options: `include[items][limit]=3`."
                fields:
                  type: string
                  description: "Only these fields, and the id: `name,owner.name`. `*` stands for all."
          application/x-www-form-urlencoded:
            schema:
              type: object
              properties:
                filter:
                  anyOf:
                    - type: object
                      additionalProperties: true
                    - type: string
                  description: 'As JSON, `{"qty":{"gte":500}}`, or in brackets, `filter[qty][gte]=500`. Operators: eq ne lt lte gt gte in nin contains startsWith isNull, joined by and, or, not.'
                q:
                  type: string
                  description: Words that must all stand in the search fields.
                sort:
                  type: string
                  description: "Fields, with `-` for descending: `-price,owner.name`."
                limit:
                  type: integer
                  minimum: 1
                  maximum: 1000
                  description: 25 records by default.
                offset:
                  type: integer
                  minimum: 0
                  maximum: 1000000000
                  description: How many to skip.
                after:
                  type: string
                  description: The `next` of the page before.
                count:
                  type: boolean
                  description: Adds `total`.
                include:
                  type: string
                  description: "Relations to read too: `owner,items.owner`. A list takes options: `include[items][limit]=3`."
                fields:
                  type: string
                  description: "Only these fields, and the id: `name,owner.name`. `*` stands for all."
      responses:
        "200":
          description: One page.
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/BookPage"
        4XX:
          $ref: "#/components/responses/Problem"
        5XX:
          $ref: "#/components/responses/Problem"
  /-/query/books/groups:
    post:
      operationId: groupBooks_byPost
      summary: Count and total books in groups, with the parameters in the body
      tags:
        - Books
      security:
        - {}
        - bearer: []
        - cookie: []
      description: "Open to: anyone."
      requestBody:
        description: The parameters of `GET /books/groups`, for when a URL cannot hold them. At most 1048576 bytes.
        content:
          application/json:
            example: {}
            schema:
              type: object
              properties:
                by:
                  type: string
                  description: "The fields to group by, also of a related record: `customer.country`. A date or timestamp takes a period: `issuedOn:month`, or day, week, quarter, year. Its key is then the period's first day."
                sum:
                  type: string
                  description: The fields to give the sum of.
                avg:
                  type: string
                  description: The fields to give the avg of.
                min:
                  type: string
                  description: The fields to give the min of.
                max:
                  type: string
                  description: The fields to give the max of.
                timeZone:
                  type: string
                  description: "In which a timestamp's periods begin: `Europe/Berlin` or `+05:30`. UTC by default."
                weekStart:
                  type: string
                  enum:
                    - sunday
                    - monday
                    - tuesday
                    - wednesday
                    - thursday
                    - friday
                    - saturday
                  description: Monday by default.
                withFilter:
                  type: boolean
                  description: Adds to each group the `filter` that leads to its records.
                filter:
                  anyOf:
                    - type: object
                      additionalProperties: true
                    - type: string
                  description: 'As JSON, `{"qty":{"gte":500}}`, or in brackets, `filter[qty][gte]=500`. Operators: eq ne lt lte gt gte in nin contains startsWith isNull, joined by and, or, not.'
                q:
                  type: string
                  description: Words that must all stand in the search fields.
                sort:
                  type: string
                  description: "Fields, with `-` for descending: `-price,owner.name`."
                limit:
                  type: integer
                  minimum: 1
                  maximum: 1000
                  description: 25 records by default.
                offset:
                  type: integer
                  minimum: 0
                  maximum: 1000000000
                  description: How many to skip.
          application/x-www-form-urlencoded:
            schema:
              type: object
              properties:
                by:
                  type: string
                  description: "The fields to group by, also of a related record: `customer.country`. A date or timestamp takes a period: `issuedOn:month`, or day, week, quarter, year. Its key is then the period's first day."
                sum:
                  type: string
                  description: The fields to give the sum of.
                avg:
                  type: string
                  description: The fields to give the avg of.
                min:
                  type: string
                  description: The fields to give the min of.
                max:
                  type: string
                  description: The fields to give the max of.
                timeZone:
                  type: string
                  description: "In which a timestamp's periods begin: `Europe/Berlin` or `+05:30`. UTC by default."
                weekStart:
                  type: string
                  enum:
                    - sunday
                    - monday
                    - tuesday
                    - wednesday
                    - thursday
                    - friday
                    - saturday
                  description: Monday by default.
                withFilter:
                  type: boolean
                  description: Adds to each group the `filter` that leads to its records.
                filter:
                  anyOf:
                    - type: object
                      additionalProperties: true
                    - type: string
                  description: 'As JSON, `{"qty":{"gte":500}}`, or in brackets, `filter[qty][gte]=500`. Operators: eq ne lt lte gt gte in nin contains startsWith isNull, joined by and, or, not.'
                q:
                  type: string
                  description: Words that must all stand in the search fields.
                sort:
                  type: string
                  description: "Fields, with `-` for descending: `-price,owner.name`."
                limit:
                  type: integer
                  minimum: 1
                  maximum: 1000
                  description: 25 records by default.
                offset:
                  type: integer
                  minimum: 0
                  maximum: 1000000000
                  description: How many to skip.
      responses:
        "200":
          description: The groups.
          content:
            application/json:
              schema:
                type: object
                properties:
                  data:
                    type: array
                    items:
                      $ref: "#/components/schemas/BookGroup"
                required:
                  - data
        4XX:
          $ref: "#/components/responses/Problem"
        5XX:
          $ref: "#/components/responses/Problem"
  /-/query/books/export:
    post:
      operationId: exportBook_byPost
      summary: Export books, with the parameters in the body
      tags:
        - Books
      security:
        - {}
        - bearer: []
        - cookie: []
      description: "Open to: anyone."
      responses:
        "200":
          description: Every matching record.
          content:
            text/csv:
              schema:
                type: string
                format: binary
            text/tab-separated-values:
              schema:
                type: string
                format: binary
            application/vnd.openxmlformats-officedocument.spreadsheetml.sheet:
              schema:
                type: string
                format: binary
            application/json:
              schema:
                type: array
                items:
                  type: object
                  additionalProperties: true
            application/x-ndjson:
              schema:
                type: string
                format: binary
        "202":
          description: The work goes on. Ask `status` how it stands.
          content:
            application/json:
              schema:
                type: object
                properties:
                  state:
                    type: string
                  status:
                    type: string
                required:
                  - state
                  - status
        "303":
          description: "On Lambda: the file is in the bucket, at `Location`."
        4XX:
          $ref: "#/components/responses/Problem"
        5XX:
          $ref: "#/components/responses/Problem"
      requestBody:
        description: The parameters of `GET /books/export`, for when a URL cannot hold them. At most 1048576 bytes.
        content:
          application/json:
            example: {}
            schema:
              type: object
              properties:
                format:
                  type: string
                  enum:
                    - csv
                    - tsv
                    - xlsx
                    - json
                    - jsonl
                  description: csv by default.
                filter:
                  anyOf:
                    - type: object
                      additionalProperties: true
                    - type: string
                  description: 'As JSON, `{"qty":{"gte":500}}`, or in brackets, `filter[qty][gte]=500`. Operators: eq ne lt lte gt gte in nin contains startsWith isNull, joined by and, or, not.'
                q:
                  type: string
                  description: Words that must all stand in the search fields.
                sort:
                  type: string
                  description: "Fields, with `-` for descending: `-price,owner.name`."
                fields:
                  type: string
                  description: "Only these fields, and the id: `name,owner.name`. `*` stands for all."
                headings:
                  type: string
                  enum:
                    - names
                    - labels
                  description: What heads the columns; names by default.
                relations:
                  type: string
                  enum:
                    - ids
                    - titles
                  description: What stands for a related record; ids by default. A title gets the id where it is not enough.
          application/x-www-form-urlencoded:
            schema:
              type: object
              properties:
                format:
                  type: string
                  enum:
                    - csv
                    - tsv
                    - xlsx
                    - json
                    - jsonl
                  description: csv by default.
                filter:
                  anyOf:
                    - type: object
                      additionalProperties: true
                    - type: string
                  description: 'As JSON, `{"qty":{"gte":500}}`, or in brackets, `filter[qty][gte]=500`. Operators: eq ne lt lte gt gte in nin contains startsWith isNull, joined by and, or, not.'
                q:
                  type: string
                  description: Words that must all stand in the search fields.
                sort:
                  type: string
                  description: "Fields, with `-` for descending: `-price,owner.name`."
                fields:
                  type: string
                  description: "Only these fields, and the id: `name,owner.name`. `*` stands for all."
                headings:
                  type: string
                  enum:
                    - names
                    - labels
                  description: What heads the columns; names by default.
                relations:
                  type: string
                  enum:
                    - ids
                    - titles
                  description: What stands for a related record; ids by default. A title gets the id where it is not enough.
  /-/query/orders:
    post:
      operationId: listOrders_byPost
      summary: List orders, with the parameters in the body
      tags:
        - Orders
      security:
        - bearer: []
        - cookie: []
      description: "Open to: USER (some records), TELLER."
      requestBody:
        description: The parameters of `GET /orders`, for when a URL cannot hold them. At most 1048576 bytes.
        content:
          application/json:
            example: {}
            schema:
              type: object
              properties:
                filter:
                  anyOf:
                    - type: object
                      additionalProperties: true
                    - type: string
                  description: 'As JSON, `{"qty":{"gte":500}}`, or in brackets, `filter[qty][gte]=500`. Operators: eq ne lt lte gt gte in nin contains startsWith isNull, joined by and, or, not.'
                q:
                  type: string
                  description: Words that must all stand in the search fields.
                sort:
                  type: string
                  description: "Fields, with `-` for descending: `-price,owner.name`."
                limit:
                  type: integer
                  minimum: 1
                  maximum: 1000
                  description: 25 records by default.
                offset:
                  type: integer
                  minimum: 0
                  maximum: 1000000000
                  description: How many to skip.
                after:
                  type: string
                  description: The `next` of the page before.
                count:
                  type: boolean
                  description: Adds `total`.
                include:
                  type: string
                  description: "Relations to read too: `owner,items.owner`. A list takes options: `include[items][limit]=3`."
                fields:
                  type: string
                  description: "Only these fields, and the id: `name,owner.name`. `*` stands for all."
          application/x-www-form-urlencoded:
            schema:
              type: object
              properties:
                filter:
                  anyOf:
                    - type: object
                      additionalProperties: true
                    - type: string
                  description: 'As JSON, `{"qty":{"gte":500}}`, or in brackets, `filter[qty][gte]=500`. Operators: eq ne lt lte gt gte in nin contains startsWith isNull, joined by and, or, not.'
                q:
                  type: string
                  description: Words that must all stand in the search fields.
                sort:
                  type: string
                  description: "Fields, with `-` for descending: `-price,owner.name`."
                limit:
                  type: integer
                  minimum: 1
                  maximum: 1000
                  description: 25 records by default.
                offset:
                  type: integer
                  minimum: 0
                  maximum: 1000000000
                  description: How many to skip.
                after:
                  type: string
                  description: The `next` of the page before.
                count:
                  type: boolean
                  description: Adds `total`.
                include:
                  type: string
                  description: "Relations to read too: `owner,items.owner`. A list takes options: `include[items][limit]=3`."
                fields:
                  type: string
                  description: "Only these fields, and the id: `name,owner.name`. `*` stands for all."
      responses:
        "200":
          description: One page.
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/OrderPage"
        4XX:
          $ref: "#/components/responses/Problem"
        5XX:
          $ref: "#/components/responses/Problem"
  /-/query/orders/groups:
    post:
      operationId: groupOrders_byPost
      summary: Count and total orders in groups, with the parameters in the body
      tags:
        - Orders
      security:
        - bearer: []
        - cookie: []
      description: "Open to: USER (some records), TELLER."
      requestBody:
        description: The parameters of `GET /orders/groups`, for when a URL cannot hold them. At most 1048576 bytes.
        content:
          application/json:
            example: {}
            schema:
              type: object
              properties:
                by:
                  type: string
                  description: "The fields to group by, also of a related record: `customer.country`. A date or timestamp takes a period: `issuedOn:month`, or day, week, quarter, year. Its key is then the period's first day."
                sum:
                  type: string
                  description: The fields to give the sum of.
                avg:
                  type: string
                  description: The fields to give the avg of.
                min:
                  type: string
                  description: The fields to give the min of.
                max:
                  type: string
                  description: The fields to give the max of.
                timeZone:
                  type: string
                  description: "In which a timestamp's periods begin: `Europe/Berlin` or `+05:30`. UTC by default."
                weekStart:
                  type: string
                  enum:
                    - sunday
                    - monday
                    - tuesday
                    - wednesday
                    - thursday
                    - friday
                    - saturday
                  description: Monday by default.
                withFilter:
                  type: boolean
                  description: Adds to each group the `filter` that leads to its records.
                filter:
                  anyOf:
                    - type: object
                      additionalProperties: true
                    - type: string
                  description: 'As JSON, `{"qty":{"gte":500}}`, or in brackets, `filter[qty][gte]=500`. Operators: eq ne lt lte gt gte in nin contains startsWith isNull, joined by and, or, not.'
                q:
                  type: string
                  description: Words that must all stand in the search fields.
                sort:
                  type: string
                  description: "Fields, with `-` for descending: `-price,owner.name`."
                limit:
                  type: integer
                  minimum: 1
                  maximum: 1000
                  description: 25 records by default.
                offset:
                  type: integer
                  minimum: 0
                  maximum: 1000000000
                  description: How many to skip.
          application/x-www-form-urlencoded:
            schema:
              type: object
              properties:
                by:
                  type: string
                  description: "The fields to group by, also of a related record: `customer.country`. A date or timestamp takes a period: `issuedOn:month`, or day, week, quarter, year. Its key is then the period's first day."
                sum:
                  type: string
                  description: The fields to give the sum of.
                avg:
                  type: string
                  description: The fields to give the avg of.
                min:
                  type: string
                  description: The fields to give the min of.
                max:
                  type: string
                  description: The fields to give the max of.
                timeZone:
                  type: string
                  description: "In which a timestamp's periods begin: `Europe/Berlin` or `+05:30`. UTC by default."
                weekStart:
                  type: string
                  enum:
                    - sunday
                    - monday
                    - tuesday
                    - wednesday
                    - thursday
                    - friday
                    - saturday
                  description: Monday by default.
                withFilter:
                  type: boolean
                  description: Adds to each group the `filter` that leads to its records.
                filter:
                  anyOf:
                    - type: object
                      additionalProperties: true
                    - type: string
                  description: 'As JSON, `{"qty":{"gte":500}}`, or in brackets, `filter[qty][gte]=500`. Operators: eq ne lt lte gt gte in nin contains startsWith isNull, joined by and, or, not.'
                q:
                  type: string
                  description: Words that must all stand in the search fields.
                sort:
                  type: string
                  description: "Fields, with `-` for descending: `-price,owner.name`."
                limit:
                  type: integer
                  minimum: 1
                  maximum: 1000
                  description: 25 records by default.
                offset:
                  type: integer
                  minimum: 0
                  maximum: 1000000000
                  description: How many to skip.
      responses:
        "200":
          description: The groups.
          content:
            application/json:
              schema:
                type: object
                properties:
                  data:
                    type: array
                    items:
                      $ref: "#/components/schemas/OrderGroup"
                required:
                  - data
        4XX:
          $ref: "#/components/responses/Problem"
        5XX:
          $ref: "#/components/responses/Problem"
  /-/query/orders/export:
    post:
      operationId: exportOrder_byPost
      summary: Export orders, with the parameters in the body
      tags:
        - Orders
      security:
        - bearer: []
        - cookie: []
      description: "Open to: USER (some records), TELLER."
      responses:
        "200":
          description: Every matching record.
          content:
            text/csv:
              schema:
                type: string
                format: binary
            text/tab-separated-values:
              schema:
                type: string
                format: binary
            application/vnd.openxmlformats-officedocument.spreadsheetml.sheet:
              schema:
                type: string
                format: binary
            application/json:
              schema:
                type: array
                items:
                  type: object
                  additionalProperties: true
            application/x-ndjson:
              schema:
                type: string
                format: binary
        "202":
          description: The work goes on. Ask `status` how it stands.
          content:
            application/json:
              schema:
                type: object
                properties:
                  state:
                    type: string
                  status:
                    type: string
                required:
                  - state
                  - status
        "303":
          description: "On Lambda: the file is in the bucket, at `Location`."
        4XX:
          $ref: "#/components/responses/Problem"
        5XX:
          $ref: "#/components/responses/Problem"
      requestBody:
        description: The parameters of `GET /orders/export`, for when a URL cannot hold them. At most 1048576 bytes.
        content:
          application/json:
            example: {}
            schema:
              type: object
              properties:
                format:
                  type: string
                  enum:
                    - csv
                    - tsv
                    - xlsx
                    - json
                    - jsonl
                  description: csv by default.
                filter:
                  anyOf:
                    - type: object
                      additionalProperties: true
                    - type: string
                  description: 'As JSON, `{"qty":{"gte":500}}`, or in brackets, `filter[qty][gte]=500`. Operators: eq ne lt lte gt gte in nin contains startsWith isNull, joined by and, or, not.'
                q:
                  type: string
                  description: Words that must all stand in the search fields.
                sort:
                  type: string
                  description: "Fields, with `-` for descending: `-price,owner.name`."
                fields:
                  type: string
                  description: "Only these fields, and the id: `name,owner.name`. `*` stands for all."
                headings:
                  type: string
                  enum:
                    - names
                    - labels
                  description: What heads the columns; names by default.
                relations:
                  type: string
                  enum:
                    - ids
                    - titles
                  description: What stands for a related record; ids by default. A title gets the id where it is not enough.
          application/x-www-form-urlencoded:
            schema:
              type: object
              properties:
                format:
                  type: string
                  enum:
                    - csv
                    - tsv
                    - xlsx
                    - json
                    - jsonl
                  description: csv by default.
                filter:
                  anyOf:
                    - type: object
                      additionalProperties: true
                    - type: string
                  description: 'As JSON, `{"qty":{"gte":500}}`, or in brackets, `filter[qty][gte]=500`. Operators: eq ne lt lte gt gte in nin contains startsWith isNull, joined by and, or, not.'
                q:
                  type: string
                  description: Words that must all stand in the search fields.
                sort:
                  type: string
                  description: "Fields, with `-` for descending: `-price,owner.name`."
                fields:
                  type: string
                  description: "Only these fields, and the id: `name,owner.name`. `*` stands for all."
                headings:
                  type: string
                  enum:
                    - names
                    - labels
                  description: What heads the columns; names by default.
                relations:
                  type: string
                  enum:
                    - ids
                    - titles
                  description: What stands for a related record; ids by default. A title gets the id where it is not enough.
  /-/query/order-lines:
    post:
      operationId: listOrderLines_byPost
      summary: List order lines, with the parameters in the body
      tags:
        - Order lines
      security:
        - bearer: []
        - cookie: []
      description: "Open to: USER (some records), TELLER."
      requestBody:
        description: The parameters of `GET /order-lines`, for when a URL cannot hold them. At most 1048576 bytes.
        content:
          application/json:
            example: {}
            schema:
              type: object
              properties:
                filter:
                  anyOf:
                    - type: object
                      additionalProperties: true
                    - type: string
                  description: 'As JSON, `{"qty":{"gte":500}}`, or in brackets, `filter[qty][gte]=500`. Operators: eq ne lt lte gt gte in nin contains startsWith isNull, joined by and, or, not.'
                q:
                  type: string
                  description: Words that must all stand in the search fields.
                sort:
                  type: string
                  description: "Fields, with `-` for descending: `-price,owner.name`."
                limit:
                  type: integer
                  minimum: 1
                  maximum: 1000
                  description: 25 records by default.
                offset:
                  type: integer
                  minimum: 0
                  maximum: 1000000000
                  description: How many to skip.
                after:
                  type: string
                  description: The `next` of the page before.
                count:
                  type: boolean
                  description: Adds `total`.
                include:
                  type: string
                  description: "Relations to read too: `owner,items.owner`. A list takes options: `include[items][limit]=3`."
                fields:
                  type: string
                  description: "Only these fields, and the id: `name,owner.name`. `*` stands for all."
          application/x-www-form-urlencoded:
            schema:
              type: object
              properties:
                filter:
                  anyOf:
                    - type: object
                      additionalProperties: true
                    - type: string
                  description: 'As JSON, `{"qty":{"gte":500}}`, or in brackets, `filter[qty][gte]=500`. Operators: eq ne lt lte gt gte in nin contains startsWith isNull, joined by and, or, not.'
                q:
                  type: string
                  description: Words that must all stand in the search fields.
                sort:
                  type: string
                  description: "Fields, with `-` for descending: `-price,owner.name`."
                limit:
                  type: integer
                  minimum: 1
                  maximum: 1000
                  description: 25 records by default.
                offset:
                  type: integer
                  minimum: 0
                  maximum: 1000000000
                  description: How many to skip.
                after:
                  type: string
                  description: The `next` of the page before.
                count:
                  type: boolean
                  description: Adds `total`.
                include:
                  type: string
                  description: "Relations to read too: `owner,items.owner`. A list takes options: `include[items][limit]=3`."
                fields:
                  type: string
                  description: "Only these fields, and the id: `name,owner.name`. `*` stands for all."
      responses:
        "200":
          description: One page.
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/OrderLinePage"
        4XX:
          $ref: "#/components/responses/Problem"
        5XX:
          $ref: "#/components/responses/Problem"
  /-/query/order-lines/groups:
    post:
      operationId: groupOrderLines_byPost
      summary: Count and total order lines in groups, with the parameters in the body
      tags:
        - Order lines
      security:
        - bearer: []
        - cookie: []
      description: "Open to: USER (some records), TELLER."
      requestBody:
        description: The parameters of `GET /order-lines/groups`, for when a URL cannot hold them. At most 1048576 bytes.
        content:
          application/json:
            example: {}
            schema:
              type: object
              properties:
                by:
                  type: string
                  description: "The fields to group by, also of a related record: `customer.country`. A date or timestamp takes a period: `issuedOn:month`, or day, week, quarter, year. Its key is then the period's first day."
                sum:
                  type: string
                  description: The fields to give the sum of.
                avg:
                  type: string
                  description: The fields to give the avg of.
                min:
                  type: string
                  description: The fields to give the min of.
                max:
                  type: string
                  description: The fields to give the max of.
                timeZone:
                  type: string
                  description: "In which a timestamp's periods begin: `Europe/Berlin` or `+05:30`. UTC by default."
                weekStart:
                  type: string
                  enum:
                    - sunday
                    - monday
                    - tuesday
                    - wednesday
                    - thursday
                    - friday
                    - saturday
                  description: Monday by default.
                withFilter:
                  type: boolean
                  description: Adds to each group the `filter` that leads to its records.
                filter:
                  anyOf:
                    - type: object
                      additionalProperties: true
                    - type: string
                  description: 'As JSON, `{"qty":{"gte":500}}`, or in brackets, `filter[qty][gte]=500`. Operators: eq ne lt lte gt gte in nin contains startsWith isNull, joined by and, or, not.'
                q:
                  type: string
                  description: Words that must all stand in the search fields.
                sort:
                  type: string
                  description: "Fields, with `-` for descending: `-price,owner.name`."
                limit:
                  type: integer
                  minimum: 1
                  maximum: 1000
                  description: 25 records by default.
                offset:
                  type: integer
                  minimum: 0
                  maximum: 1000000000
                  description: How many to skip.
          application/x-www-form-urlencoded:
            schema:
              type: object
              properties:
                by:
                  type: string
                  description: "The fields to group by, also of a related record: `customer.country`. A date or timestamp takes a period: `issuedOn:month`, or day, week, quarter, year. Its key is then the period's first day."
                sum:
                  type: string
                  description: The fields to give the sum of.
                avg:
                  type: string
                  description: The fields to give the avg of.
                min:
                  type: string
                  description: The fields to give the min of.
                max:
                  type: string
                  description: The fields to give the max of.
                timeZone:
                  type: string
                  description: "In which a timestamp's periods begin: `Europe/Berlin` or `+05:30`. UTC by default."
                weekStart:
                  type: string
                  enum:
                    - sunday
                    - monday
                    - tuesday
                    - wednesday
                    - thursday
                    - friday
                    - saturday
                  description: Monday by default.
                withFilter:
                  type: boolean
                  description: Adds to each group the `filter` that leads to its records.
                filter:
                  anyOf:
                    - type: object
                      additionalProperties: true
                    - type: string
                  description: 'As JSON, `{"qty":{"gte":500}}`, or in brackets, `filter[qty][gte]=500`. Operators: eq ne lt lte gt gte in nin contains startsWith isNull, joined by and, or, not.'
                q:
                  type: string
                  description: Words that must all stand in the search fields.
                sort:
                  type: string
                  description: "Fields, with `-` for descending: `-price,owner.name`."
                limit:
                  type: integer
                  minimum: 1
                  maximum: 1000
                  description: 25 records by default.
                offset:
                  type: integer
                  minimum: 0
                  maximum: 1000000000
                  description: How many to skip.
      responses:
        "200":
          description: The groups.
          content:
            application/json:
              schema:
                type: object
                properties:
                  data:
                    type: array
                    items:
                      $ref: "#/components/schemas/OrderLineGroup"
                required:
                  - data
        4XX:
          $ref: "#/components/responses/Problem"
        5XX:
          $ref: "#/components/responses/Problem"
  /-/query/order-lines/export:
    post:
      operationId: exportOrderLine_byPost
      summary: Export order lines, with the parameters in the body
      tags:
        - Order lines
      security:
        - bearer: []
        - cookie: []
      description: "Open to: USER (some records), TELLER."
      responses:
        "200":
          description: Every matching record.
          content:
            text/csv:
              schema:
                type: string
                format: binary
            text/tab-separated-values:
              schema:
                type: string
                format: binary
            application/vnd.openxmlformats-officedocument.spreadsheetml.sheet:
              schema:
                type: string
                format: binary
            application/json:
              schema:
                type: array
                items:
                  type: object
                  additionalProperties: true
            application/x-ndjson:
              schema:
                type: string
                format: binary
        "202":
          description: The work goes on. Ask `status` how it stands.
          content:
            application/json:
              schema:
                type: object
                properties:
                  state:
                    type: string
                  status:
                    type: string
                required:
                  - state
                  - status
        "303":
          description: "On Lambda: the file is in the bucket, at `Location`."
        4XX:
          $ref: "#/components/responses/Problem"
        5XX:
          $ref: "#/components/responses/Problem"
      requestBody:
        description: The parameters of `GET /order-lines/export`, for when a URL cannot hold them. At most 1048576 bytes.
        content:
          application/json:
            example: {}
            schema:
              type: object
              properties:
                format:
                  type: string
                  enum:
                    - csv
                    - tsv
                    - xlsx
                    - json
                    - jsonl
                  description: csv by default.
                filter:
                  anyOf:
                    - type: object
                      additionalProperties: true
                    - type: string
                  description: 'As JSON, `{"qty":{"gte":500}}`, or in brackets, `filter[qty][gte]=500`. Operators: eq ne lt lte gt gte in nin contains startsWith isNull, joined by and, or, not.'
                q:
                  type: string
                  description: Words that must all stand in the search fields.
                sort:
                  type: string
                  description: "Fields, with `-` for descending: `-price,owner.name`."
                fields:
                  type: string
                  description: "Only these fields, and the id: `name,owner.name`. `*` stands for all."
                headings:
                  type: string
                  enum:
                    - names
                    - labels
                  description: What heads the columns; names by default.
                relations:
                  type: string
                  enum:
                    - ids
                    - titles
                  description: What stands for a related record; ids by default. A title gets the id where it is not enough.
          application/x-www-form-urlencoded:
            schema:
              type: object
              properties:
                format:
                  type: string
                  enum:
                    - csv
                    - tsv
                    - xlsx
                    - json
                    - jsonl
                  description: csv by default.
                filter:
                  anyOf:
                    - type: object
                      additionalProperties: true
                    - type: string
                  description: 'As JSON, `{"qty":{"gte":500}}`, or in brackets, `filter[qty][gte]=500`. Operators: eq ne lt lte gt gte in nin contains startsWith isNull, joined by and, or, not.'
                q:
                  type: string
                  description: Words that must all stand in the search fields.
                sort:
                  type: string
                  description: "Fields, with `-` for descending: `-price,owner.name`."
                fields:
                  type: string
                  description: "Only these fields, and the id: `name,owner.name`. `*` stands for all."
                headings:
                  type: string
                  enum:
                    - names
                    - labels
                  description: What heads the columns; names by default.
                relations:
                  type: string
                  enum:
                    - ids
                    - titles
                  description: What stands for a related record; ids by default. A title gets the id where it is not enough.
  /-/query/comments:
    post:
      operationId: listComments_byPost
      summary: List comments, with the parameters in the body
      tags:
        - Comments
      security:
        - bearer: []
        - cookie: []
      description: "Open to: USER."
      requestBody:
        description: The parameters of `GET /comments`, for when a URL cannot hold them. At most 1048576 bytes.
        content:
          application/json:
            example: {}
            schema:
              type: object
              properties:
                filter:
                  anyOf:
                    - type: object
                      additionalProperties: true
                    - type: string
                  description: 'As JSON, `{"qty":{"gte":500}}`, or in brackets, `filter[qty][gte]=500`. Operators: eq ne lt lte gt gte in nin contains startsWith isNull, joined by and, or, not.'
                q:
                  type: string
                  description: Words that must all stand in the search fields.
                sort:
                  type: string
                  description: "Fields, with `-` for descending: `-price,owner.name`."
                limit:
                  type: integer
                  minimum: 1
                  maximum: 1000
                  description: 25 records by default.
                offset:
                  type: integer
                  minimum: 0
                  maximum: 1000000000
                  description: How many to skip.
                after:
                  type: string
                  description: The `next` of the page before.
                count:
                  type: boolean
                  description: Adds `total`.
                include:
                  type: string
                  description: "Relations to read too: `owner,items.owner`. A list takes options: `include[items][limit]=3`."
                fields:
                  type: string
                  description: "Only these fields, and the id: `name,owner.name`. `*` stands for all."
          application/x-www-form-urlencoded:
            schema:
              type: object
              properties:
                filter:
                  anyOf:
                    - type: object
                      additionalProperties: true
                    - type: string
                  description: 'As JSON, `{"qty":{"gte":500}}`, or in brackets, `filter[qty][gte]=500`. Operators: eq ne lt lte gt gte in nin contains startsWith isNull, joined by and, or, not.'
                q:
                  type: string
                  description: Words that must all stand in the search fields.
                sort:
                  type: string
                  description: "Fields, with `-` for descending: `-price,owner.name`."
                limit:
                  type: integer
                  minimum: 1
                  maximum: 1000
                  description: 25 records by default.
                offset:
                  type: integer
                  minimum: 0
                  maximum: 1000000000
                  description: How many to skip.
                after:
                  type: string
                  description: The `next` of the page before.
                count:
                  type: boolean
                  description: Adds `total`.
                include:
                  type: string
                  description: "Relations to read too: `owner,items.owner`. A list takes options: `include[items][limit]=3`."
                fields:
                  type: string
                  description: "Only these fields, and the id: `name,owner.name`. `*` stands for all."
      responses:
        "200":
          description: One page.
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/CommentPage"
        4XX:
          $ref: "#/components/responses/Problem"
        5XX:
          $ref: "#/components/responses/Problem"
  /-/query/comments/groups:
    post:
      operationId: groupComments_byPost
      summary: Count and total comments in groups, with the parameters in the body
      tags:
        - Comments
      security:
        - bearer: []
        - cookie: []
      description: "Open to: USER."
      requestBody:
        description: The parameters of `GET /comments/groups`, for when a URL cannot hold them. At most 1048576 bytes.
        content:
          application/json:
            example: {}
            schema:
              type: object
              properties:
                by:
                  type: string
                  description: "The fields to group by, also of a related record: `customer.country`. A date or timestamp takes a period: `issuedOn:month`, or day, week, quarter, year. Its key is then the period's first day."
                sum:
                  type: string
                  description: The fields to give the sum of.
                avg:
                  type: string
                  description: The fields to give the avg of.
                min:
                  type: string
                  description: The fields to give the min of.
                max:
                  type: string
                  description: The fields to give the max of.
                timeZone:
                  type: string
                  description: "In which a timestamp's periods begin: `Europe/Berlin` or `+05:30`. UTC by default."
                weekStart:
                  type: string
                  enum:
                    - sunday
                    - monday
                    - tuesday
                    - wednesday
                    - thursday
                    - friday
                    - saturday
                  description: Monday by default.
                withFilter:
                  type: boolean
                  description: Adds to each group the `filter` that leads to its records.
                filter:
                  anyOf:
                    - type: object
                      additionalProperties: true
                    - type: string
                  description: 'As JSON, `{"qty":{"gte":500}}`, or in brackets, `filter[qty][gte]=500`. Operators: eq ne lt lte gt gte in nin contains startsWith isNull, joined by and, or, not.'
                q:
                  type: string
                  description: Words that must all stand in the search fields.
                sort:
                  type: string
                  description: "Fields, with `-` for descending: `-price,owner.name`."
                limit:
                  type: integer
                  minimum: 1
                  maximum: 1000
                  description: 25 records by default.
                offset:
                  type: integer
                  minimum: 0
                  maximum: 1000000000
                  description: How many to skip.
          application/x-www-form-urlencoded:
            schema:
              type: object
              properties:
                by:
                  type: string
                  description: "The fields to group by, also of a related record: `customer.country`. A date or timestamp takes a period: `issuedOn:month`, or day, week, quarter, year. Its key is then the period's first day."
                sum:
                  type: string
                  description: The fields to give the sum of.
                avg:
                  type: string
                  description: The fields to give the avg of.
                min:
                  type: string
                  description: The fields to give the min of.
                max:
                  type: string
                  description: The fields to give the max of.
                timeZone:
                  type: string
                  description: "In which a timestamp's periods begin: `Europe/Berlin` or `+05:30`. UTC by default."
                weekStart:
                  type: string
                  enum:
                    - sunday
                    - monday
                    - tuesday
                    - wednesday
                    - thursday
                    - friday
                    - saturday
                  description: Monday by default.
                withFilter:
                  type: boolean
                  description: Adds to each group the `filter` that leads to its records.
                filter:
                  anyOf:
                    - type: object
                      additionalProperties: true
                    - type: string
                  description: 'As JSON, `{"qty":{"gte":500}}`, or in brackets, `filter[qty][gte]=500`. Operators: eq ne lt lte gt gte in nin contains startsWith isNull, joined by and, or, not.'
                q:
                  type: string
                  description: Words that must all stand in the search fields.
                sort:
                  type: string
                  description: "Fields, with `-` for descending: `-price,owner.name`."
                limit:
                  type: integer
                  minimum: 1
                  maximum: 1000
                  description: 25 records by default.
                offset:
                  type: integer
                  minimum: 0
                  maximum: 1000000000
                  description: How many to skip.
      responses:
        "200":
          description: The groups.
          content:
            application/json:
              schema:
                type: object
                properties:
                  data:
                    type: array
                    items:
                      $ref: "#/components/schemas/CommentGroup"
                required:
                  - data
        4XX:
          $ref: "#/components/responses/Problem"
        5XX:
          $ref: "#/components/responses/Problem"
  /-/query/comments/export:
    post:
      operationId: exportComment_byPost
      summary: Export comments, with the parameters in the body
      tags:
        - Comments
      security:
        - bearer: []
        - cookie: []
      description: "Open to: USER."
      responses:
        "200":
          description: Every matching record.
          content:
            text/csv:
              schema:
                type: string
                format: binary
            text/tab-separated-values:
              schema:
                type: string
                format: binary
            application/vnd.openxmlformats-officedocument.spreadsheetml.sheet:
              schema:
                type: string
                format: binary
            application/json:
              schema:
                type: array
                items:
                  type: object
                  additionalProperties: true
            application/x-ndjson:
              schema:
                type: string
                format: binary
        "202":
          description: The work goes on. Ask `status` how it stands.
          content:
            application/json:
              schema:
                type: object
                properties:
                  state:
                    type: string
                  status:
                    type: string
                required:
                  - state
                  - status
        "303":
          description: "On Lambda: the file is in the bucket, at `Location`."
        4XX:
          $ref: "#/components/responses/Problem"
        5XX:
          $ref: "#/components/responses/Problem"
      requestBody:
        description: The parameters of `GET /comments/export`, for when a URL cannot hold them. At most 1048576 bytes.
        content:
          application/json:
            example: {}
            schema:
              type: object
              properties:
                format:
                  type: string
                  enum:
                    - csv
                    - tsv
                    - xlsx
                    - json
                    - jsonl
                  description: csv by default.
                filter:
                  anyOf:
                    - type: object
                      additionalProperties: true
                    - type: string
                  description: 'As JSON, `{"qty":{"gte":500}}`, or in brackets, `filter[qty][gte]=500`. Operators: eq ne lt lte gt gte in nin contains startsWith isNull, joined by and, or, not.'
                q:
                  type: string
                  description: Words that must all stand in the search fields.
                sort:
                  type: string
                  description: "Fields, with `-` for descending: `-price,owner.name`."
                fields:
                  type: string
                  description: "Only these fields, and the id: `name,owner.name`. `*` stands for all."
                headings:
                  type: string
                  enum:
                    - names
                    - labels
                  description: What heads the columns; names by default.
                relations:
                  type: string
                  enum:
                    - ids
                    - titles
                  description: What stands for a related record; ids by default. A title gets the id where it is not enough.
          application/x-www-form-urlencoded:
            schema:
              type: object
              properties:
                format:
                  type: string
                  enum:
                    - csv
                    - tsv
                    - xlsx
                    - json
                    - jsonl
                  description: csv by default.
                filter:
                  anyOf:
                    - type: object
                      additionalProperties: true
                    - type: string
                  description: 'As JSON, `{"qty":{"gte":500}}`, or in brackets, `filter[qty][gte]=500`. Operators: eq ne lt lte gt gte in nin contains startsWith isNull, joined by and, or, not.'
                q:
                  type: string
                  description: Words that must all stand in the search fields.
                sort:
                  type: string
                  description: "Fields, with `-` for descending: `-price,owner.name`."
                fields:
                  type: string
                  description: "Only these fields, and the id: `name,owner.name`. `*` stands for all."
                headings:
                  type: string
                  enum:
                    - names
                    - labels
                  description: What heads the columns; names by default.
                relations:
                  type: string
                  enum:
                    - ids
                    - titles
                  description: What stands for a related record; ids by default. A title gets the id where it is not enough.
  /-/query/users:
    post:
      operationId: listUsers_byPost
      summary: List users, with the parameters in the body
      tags:
        - Users
      security:
        - bearer: []
        - cookie: []
      description: "Open to: ADMIN."
      requestBody:
        description: The parameters of `GET /users`, for when a URL cannot hold them. At most 1048576 bytes.
        content:
          application/json:
            example: {}
            schema:
              type: object
              properties:
                filter:
                  anyOf:
                    - type: object
                      additionalProperties: true
                    - type: string
                  description: 'As JSON, `{"qty":{"gte":500}}`, or in brackets, `filter[qty][gte]=500`. Operators: eq ne lt lte gt gte in nin contains startsWith isNull, joined by and, or, not.'
                q:
                  type: string
                  description: Words that must all stand in the search fields.
                sort:
                  type: string
                  description: "Fields, with `-` for descending: `-price,owner.name`."
                limit:
                  type: integer
                  minimum: 1
                  maximum: 1000
                  description: 25 records by default.
                offset:
                  type: integer
                  minimum: 0
                  maximum: 1000000000
                  description: How many to skip.
                after:
                  type: string
                  description: The `next` of the page before.
                count:
                  type: boolean
                  description: Adds `total`.
                include:
                  type: string
                  description: "Relations to read too: `owner,items.owner`. A list takes options: `include[items][limit]=3`."
                fields:
                  type: string
                  description: "Only these fields, and the id: `name,owner.name`. `*` stands for all."
          application/x-www-form-urlencoded:
            schema:
              type: object
              properties:
                filter:
                  anyOf:
                    - type: object
                      additionalProperties: true
                    - type: string
                  description: 'As JSON, `{"qty":{"gte":500}}`, or in brackets, `filter[qty][gte]=500`. Operators: eq ne lt lte gt gte in nin contains startsWith isNull, joined by and, or, not.'
                q:
                  type: string
                  description: Words that must all stand in the search fields.
                sort:
                  type: string
                  description: "Fields, with `-` for descending: `-price,owner.name`."
                limit:
                  type: integer
                  minimum: 1
                  maximum: 1000
                  description: 25 records by default.
                offset:
                  type: integer
                  minimum: 0
                  maximum: 1000000000
                  description: How many to skip.
                after:
                  type: string
                  description: The `next` of the page before.
                count:
                  type: boolean
                  description: Adds `total`.
                include:
                  type: string
                  description: "Relations to read too: `owner,items.owner`. A list takes options: `include[items][limit]=3`."
                fields:
                  type: string
                  description: "Only these fields, and the id: `name,owner.name`. `*` stands for all."
      responses:
        "200":
          description: One page.
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/UserPage"
        4XX:
          $ref: "#/components/responses/Problem"
        5XX:
          $ref: "#/components/responses/Problem"
  /-/query/users/groups:
    post:
      operationId: groupUsers_byPost
      summary: Count and total users in groups, with the parameters in the body
      tags:
        - Users
      security:
        - bearer: []
        - cookie: []
      description: "Open to: ADMIN."
      requestBody:
        description: The parameters of `GET /users/groups`, for when a URL cannot hold them. At most 1048576 bytes.
        content:
          application/json:
            example: {}
            schema:
              type: object
              properties:
                by:
                  type: string
                  description: "The fields to group by, also of a related record: `customer.country`. A date or timestamp takes a period: `issuedOn:month`, or day, week, quarter, year. Its key is then the period's first day."
                sum:
                  type: string
                  description: The fields to give the sum of.
                avg:
                  type: string
                  description: The fields to give the avg of.
                min:
                  type: string
                  description: The fields to give the min of.
                max:
                  type: string
                  description: The fields to give the max of.
                timeZone:
                  type: string
                  description: "In which a timestamp's periods begin: `Europe/Berlin` or `+05:30`. UTC by default."
                weekStart:
                  type: string
                  enum:
                    - sunday
                    - monday
                    - tuesday
                    - wednesday
                    - thursday
                    - friday
                    - saturday
                  description: Monday by default.
                withFilter:
                  type: boolean
                  description: Adds to each group the `filter` that leads to its records.
                filter:
                  anyOf:
                    - type: object
                      additionalProperties: true
                    - type: string
                  description: 'As JSON, `{"qty":{"gte":500}}`, or in brackets, `filter[qty][gte]=500`. Operators: eq ne lt lte gt gte in nin contains startsWith isNull, joined by and, or, not.'
                q:
                  type: string
                  description: Words that must all stand in the search fields.
                sort:
                  type: string
                  description: "Fields, with `-` for descending: `-price,owner.name`."
                limit:
                  type: integer
                  minimum: 1
                  maximum: 1000
                  description: 25 records by default.
                offset:
                  type: integer
                  minimum: 0
                  maximum: 1000000000
                  description: How many to skip.
          application/x-www-form-urlencoded:
            schema:
              type: object
              properties:
                by:
                  type: string
                  description: "The fields to group by, also of a related record: `customer.country`. A date or timestamp takes a period: `issuedOn:month`, or day, week, quarter, year. Its key is then the period's first day."
                sum:
                  type: string
                  description: The fields to give the sum of.
                avg:
                  type: string
                  description: The fields to give the avg of.
                min:
                  type: string
                  description: The fields to give the min of.
                max:
                  type: string
                  description: The fields to give the max of.
                timeZone:
                  type: string
                  description: "In which a timestamp's periods begin: `Europe/Berlin` or `+05:30`. UTC by default."
                weekStart:
                  type: string
                  enum:
                    - sunday
                    - monday
                    - tuesday
                    - wednesday
                    - thursday
                    - friday
                    - saturday
                  description: Monday by default.
                withFilter:
                  type: boolean
                  description: Adds to each group the `filter` that leads to its records.
                filter:
                  anyOf:
                    - type: object
                      additionalProperties: true
                    - type: string
                  description: 'As JSON, `{"qty":{"gte":500}}`, or in brackets, `filter[qty][gte]=500`. Operators: eq ne lt lte gt gte in nin contains startsWith isNull, joined by and, or, not.'
                q:
                  type: string
                  description: Words that must all stand in the search fields.
                sort:
                  type: string
                  description: "Fields, with `-` for descending: `-price,owner.name`."
                limit:
                  type: integer
                  minimum: 1
                  maximum: 1000
                  description: 25 records by default.
                offset:
                  type: integer
                  minimum: 0
                  maximum: 1000000000
                  description: How many to skip.
      responses:
        "200":
          description: The groups.
          content:
            application/json:
              schema:
                type: object
                properties:
                  data:
                    type: array
                    items:
                      $ref: "#/components/schemas/UserGroup"
                required:
                  - data
        4XX:
          $ref: "#/components/responses/Problem"
        5XX:
          $ref: "#/components/responses/Problem"
  /-/query/users/export:
    post:
      operationId: exportUser_byPost
      summary: Export users, with the parameters in the body
      tags:
        - Users
      security:
        - bearer: []
        - cookie: []
      description: "Open to: ADMIN."
      responses:
        "200":
          description: Every matching record.
          content:
            text/csv:
              schema:
                type: string
                format: binary
            text/tab-separated-values:
              schema:
                type: string
                format: binary
            application/vnd.openxmlformats-officedocument.spreadsheetml.sheet:
              schema:
                type: string
                format: binary
            application/json:
              schema:
                type: array
                items:
                  type: object
                  additionalProperties: true
            application/x-ndjson:
              schema:
                type: string
                format: binary
        "202":
          description: The work goes on. Ask `status` how it stands.
          content:
            application/json:
              schema:
                type: object
                properties:
                  state:
                    type: string
                  status:
                    type: string
                required:
                  - state
                  - status
        "303":
          description: "On Lambda: the file is in the bucket, at `Location`."
        4XX:
          $ref: "#/components/responses/Problem"
        5XX:
          $ref: "#/components/responses/Problem"
      requestBody:
        description: The parameters of `GET /users/export`, for when a URL cannot hold them. At most 1048576 bytes.
        content:
          application/json:
            example: {}
            schema:
              type: object
              properties:
                format:
                  type: string
                  enum:
                    - csv
                    - tsv
                    - xlsx
                    - json
                    - jsonl
                  description: csv by default.
                filter:
                  anyOf:
                    - type: object
                      additionalProperties: true
                    - type: string
                  description: 'As JSON, `{"qty":{"gte":500}}`, or in brackets, `filter[qty][gte]=500`. Operators: eq ne lt lte gt gte in nin contains startsWith isNull, joined by and, or, not.'
                q:
                  type: string
                  description: Words that must all stand in the search fields.
                sort:
                  type: string
                  description: "Fields, with `-` for descending: `-price,owner.name`."
                fields:
                  type: string
                  description: "Only these fields, and the id: `name,owner.name`. `*` stands for all."
                headings:
                  type: string
                  enum:
                    - names
                    - labels
                  description: What heads the columns; names by default.
                relations:
                  type: string
                  enum:
                    - ids
                    - titles
                  description: What stands for a related record; ids by default. A title gets the id where it is not enough.
          application/x-www-form-urlencoded:
            schema:
              type: object
              properties:
                format:
                  type: string
                  enum:
                    - csv
                    - tsv
                    - xlsx
                    - json
                    - jsonl
                  description: csv by default.
                filter:
                  anyOf:
                    - type: object
                      additionalProperties: true
                    - type: string
                  description: 'As JSON, `{"qty":{"gte":500}}`, or in brackets, `filter[qty][gte]=500`. Operators: eq ne lt lte gt gte in nin contains startsWith isNull, joined by and, or, not.'
                q:
                  type: string
                  description: Words that must all stand in the search fields.
                sort:
                  type: string
                  description: "Fields, with `-` for descending: `-price,owner.name`."
                fields:
                  type: string
                  description: "Only these fields, and the id: `name,owner.name`. `*` stands for all."
                headings:
                  type: string
                  enum:
                    - names
                    - labels
                  description: What heads the columns; names by default.
                relations:
                  type: string
                  enum:
                    - ids
                    - titles
                  description: What stands for a related record; ids by default. A title gets the id where it is not enough.
  /-/query/roles:
    post:
      operationId: listRoles_byPost
      summary: List roles, with the parameters in the body
      tags:
        - Roles
      security:
        - bearer: []
        - cookie: []
      description: "Open to: ADMIN."
      requestBody:
        description: The parameters of `GET /roles`, for when a URL cannot hold them. At most 1048576 bytes.
        content:
          application/json:
            example: {}
            schema:
              type: object
              properties:
                filter:
                  anyOf:
                    - type: object
                      additionalProperties: true
                    - type: string
                  description: 'As JSON, `{"qty":{"gte":500}}`, or in brackets, `filter[qty][gte]=500`. Operators: eq ne lt lte gt gte in nin contains startsWith isNull, joined by and, or, not.'
                q:
                  type: string
                  description: Words that must all stand in the search fields.
                sort:
                  type: string
                  description: "Fields, with `-` for descending: `-price,owner.name`."
                limit:
                  type: integer
                  minimum: 1
                  maximum: 1000
                  description: 25 records by default.
                offset:
                  type: integer
                  minimum: 0
                  maximum: 1000000000
                  description: How many to skip.
                after:
                  type: string
                  description: The `next` of the page before.
                count:
                  type: boolean
                  description: Adds `total`.
                include:
                  type: string
                  description: "Relations to read too: `owner,items.owner`. A list takes options: `include[items][limit]=3`."
                fields:
                  type: string
                  description: "Only these fields, and the id: `name,owner.name`. `*` stands for all."
          application/x-www-form-urlencoded:
            schema:
              type: object
              properties:
                filter:
                  anyOf:
                    - type: object
                      additionalProperties: true
                    - type: string
                  description: 'As JSON, `{"qty":{"gte":500}}`, or in brackets, `filter[qty][gte]=500`. Operators: eq ne lt lte gt gte in nin contains startsWith isNull, joined by and, or, not.'
                q:
                  type: string
                  description: Words that must all stand in the search fields.
                sort:
                  type: string
                  description: "Fields, with `-` for descending: `-price,owner.name`."
                limit:
                  type: integer
                  minimum: 1
                  maximum: 1000
                  description: 25 records by default.
                offset:
                  type: integer
                  minimum: 0
                  maximum: 1000000000
                  description: How many to skip.
                after:
                  type: string
                  description: The `next` of the page before.
                count:
                  type: boolean
                  description: Adds `total`.
                include:
                  type: string
                  description: "Relations to read too: `owner,items.owner`. A list takes options: `include[items][limit]=3`."
                fields:
                  type: string
                  description: "Only these fields, and the id: `name,owner.name`. `*` stands for all."
      responses:
        "200":
          description: One page.
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/RolePage"
        4XX:
          $ref: "#/components/responses/Problem"
        5XX:
          $ref: "#/components/responses/Problem"
  /-/query/roles/groups:
    post:
      operationId: groupRoles_byPost
      summary: Count and total roles in groups, with the parameters in the body
      tags:
        - Roles
      security:
        - bearer: []
        - cookie: []
      description: "Open to: ADMIN."
      requestBody:
        description: The parameters of `GET /roles/groups`, for when a URL cannot hold them. At most 1048576 bytes.
        content:
          application/json:
            example: {}
            schema:
              type: object
              properties:
                by:
                  type: string
                  description: "The fields to group by, also of a related record: `customer.country`. A date or timestamp takes a period: `issuedOn:month`, or day, week, quarter, year. Its key is then the period's first day."
                sum:
                  type: string
                  description: The fields to give the sum of.
                avg:
                  type: string
                  description: The fields to give the avg of.
                min:
                  type: string
                  description: The fields to give the min of.
                max:
                  type: string
                  description: The fields to give the max of.
                timeZone:
                  type: string
                  description: "In which a timestamp's periods begin: `Europe/Berlin` or `+05:30`. UTC by default."
                weekStart:
                  type: string
                  enum:
                    - sunday
                    - monday
                    - tuesday
                    - wednesday
                    - thursday
                    - friday
                    - saturday
                  description: Monday by default.
                withFilter:
                  type: boolean
                  description: Adds to each group the `filter` that leads to its records.
                filter:
                  anyOf:
                    - type: object
                      additionalProperties: true
                    - type: string
                  description: 'As JSON, `{"qty":{"gte":500}}`, or in brackets, `filter[qty][gte]=500`. Operators: eq ne lt lte gt gte in nin contains startsWith isNull, joined by and, or, not.'
                q:
                  type: string
                  description: Words that must all stand in the search fields.
                sort:
                  type: string
                  description: "Fields, with `-` for descending: `-price,owner.name`."
                limit:
                  type: integer
                  minimum: 1
                  maximum: 1000
                  description: 25 records by default.
                offset:
                  type: integer
                  minimum: 0
                  maximum: 1000000000
                  description: How many to skip.
          application/x-www-form-urlencoded:
            schema:
              type: object
              properties:
                by:
                  type: string
                  description: "The fields to group by, also of a related record: `customer.country`. A date or timestamp takes a period: `issuedOn:month`, or day, week, quarter, year. Its key is then the period's first day."
                sum:
                  type: string
                  description: The fields to give the sum of.
                avg:
                  type: string
                  description: The fields to give the avg of.
                min:
                  type: string
                  description: The fields to give the min of.
                max:
                  type: string
                  description: The fields to give the max of.
                timeZone:
                  type: string
                  description: "In which a timestamp's periods begin: `Europe/Berlin` or `+05:30`. UTC by default."
                weekStart:
                  type: string
                  enum:
                    - sunday
                    - monday
                    - tuesday
                    - wednesday
                    - thursday
                    - friday
                    - saturday
                  description: Monday by default.
                withFilter:
                  type: boolean
                  description: Adds to each group the `filter` that leads to its records.
                filter:
                  anyOf:
                    - type: object
                      additionalProperties: true
                    - type: string
                  description: 'As JSON, `{"qty":{"gte":500}}`, or in brackets, `filter[qty][gte]=500`. Operators: eq ne lt lte gt gte in nin contains startsWith isNull, joined by and, or, not.'
                q:
                  type: string
                  description: Words that must all stand in the search fields.
                sort:
                  type: string
                  description: "Fields, with `-` for descending: `-price,owner.name`."
                limit:
                  type: integer
                  minimum: 1
                  maximum: 1000
                  description: 25 records by default.
                offset:
                  type: integer
                  minimum: 0
                  maximum: 1000000000
                  description: How many to skip.
      responses:
        "200":
          description: The groups.
          content:
            application/json:
              schema:
                type: object
                properties:
                  data:
                    type: array
                    items:
                      $ref: "#/components/schemas/RoleGroup"
                required:
                  - data
        4XX:
          $ref: "#/components/responses/Problem"
        5XX:
          $ref: "#/components/responses/Problem"
  /-/query/roles/export:
    post:
      operationId: exportRole_byPost
      summary: Export roles, with the parameters in the body
      tags:
        - Roles
      security:
        - bearer: []
        - cookie: []
      description: "Open to: ADMIN."
      responses:
        "200":
          description: Every matching record.
          content:
            text/csv:
              schema:
                type: string
                format: binary
            text/tab-separated-values:
              schema:
                type: string
                format: binary
            application/vnd.openxmlformats-officedocument.spreadsheetml.sheet:
              schema:
                type: string
                format: binary
            application/json:
              schema:
                type: array
                items:
                  type: object
                  additionalProperties: true
            application/x-ndjson:
              schema:
                type: string
                format: binary
        "202":
          description: The work goes on. Ask `status` how it stands.
          content:
            application/json:
              schema:
                type: object
                properties:
                  state:
                    type: string
                  status:
                    type: string
                required:
                  - state
                  - status
        "303":
          description: "On Lambda: the file is in the bucket, at `Location`."
        4XX:
          $ref: "#/components/responses/Problem"
        5XX:
          $ref: "#/components/responses/Problem"
      requestBody:
        description: The parameters of `GET /roles/export`, for when a URL cannot hold them. At most 1048576 bytes.
        content:
          application/json:
            example: {}
            schema:
              type: object
              properties:
                format:
                  type: string
                  enum:
                    - csv
                    - tsv
                    - xlsx
                    - json
                    - jsonl
                  description: csv by default.
                filter:
                  anyOf:
                    - type: object
                      additionalProperties: true
                    - type: string
                  description: 'As JSON, `{"qty":{"gte":500}}`, or in brackets, `filter[qty][gte]=500`. Operators: eq ne lt lte gt gte in nin contains startsWith isNull, joined by and, or, not.'
                q:
                  type: string
                  description: Words that must all stand in the search fields.
                sort:
                  type: string
                  description: "Fields, with `-` for descending: `-price,owner.name`."
                fields:
                  type: string
                  description: "Only these fields, and the id: `name,owner.name`. `*` stands for all."
                headings:
                  type: string
                  enum:
                    - names
                    - labels
                  description: What heads the columns; names by default.
                relations:
                  type: string
                  enum:
                    - ids
                    - titles
                  description: What stands for a related record; ids by default. A title gets the id where it is not enough.
          application/x-www-form-urlencoded:
            schema:
              type: object
              properties:
                format:
                  type: string
                  enum:
                    - csv
                    - tsv
                    - xlsx
                    - json
                    - jsonl
                  description: csv by default.
                filter:
                  anyOf:
                    - type: object
                      additionalProperties: true
                    - type: string
                  description: 'As JSON, `{"qty":{"gte":500}}`, or in brackets, `filter[qty][gte]=500`. Operators: eq ne lt lte gt gte in nin contains startsWith isNull, joined by and, or, not.'
                q:
                  type: string
                  description: Words that must all stand in the search fields.
                sort:
                  type: string
                  description: "Fields, with `-` for descending: `-price,owner.name`."
                fields:
                  type: string
                  description: "Only these fields, and the id: `name,owner.name`. `*` stands for all."
                headings:
                  type: string
                  enum:
                    - names
                    - labels
                  description: What heads the columns; names by default.
                relations:
                  type: string
                  enum:
                    - ids
                    - titles
                  description: What stands for a related record; ids by default. A title gets the id where it is not enough.
  /orders/place:
    post:
      operationId: postOrdersPlace
      summary: Place an order
      tags:
        - Custom routes
      security:
        - bearer: []
        - cookie: []
      description: "Open to: USER."
      parameters:
        - $ref: "#/components/parameters/Idempotency-Key"
      requestBody:
        required: true
        content:
          application/json:
            example:
              lines:
                - itemId: 1
                  qty: 1
            schema:
              type: object
              required:
                - lines
              properties:
                lines:
                  type: array
                  items:
                    type: object
                    required:
                      - itemId
                      - qty
                    properties:
                      itemId:
                        type: integer
                      qty:
                        type: integer
                        minimum: 1
                  minItems: 1
                currency:
                  type: string
                expectedTotal:
                  type: string
                  description: If the order comes to another amount, it gets 409.
          application/x-www-form-urlencoded:
            schema:
              type: object
              required:
                - lines
              properties:
                lines:
                  type: array
                  items:
                    type: object
                    required:
                      - itemId
                      - qty
                    properties:
                      itemId:
                        type: integer
                      qty:
                        type: integer
                        minimum: 1
                  minItems: 1
                currency:
                  type: string
                expectedTotal:
                  type: string
                  description: If the order comes to another amount, it gets 409.
      responses:
        "201":
          description: Done.
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/Order"
        4XX:
          $ref: "#/components/responses/Problem"
        5XX:
          $ref: "#/components/responses/Problem"
  /covers/{file}:
    get:
      operationId: getCoversFile
      summary: Draw a sample book's cover
      tags:
        - Custom routes
      security:
        - {}
        - bearer: []
        - cookie: []
      description: "Open to: anyone."
      parameters:
        - name: file
          in: path
          required: true
          schema:
            type: string
      responses:
        2XX:
          description: Done.
          content:
            "*/*":
              schema: {}
        4XX:
          $ref: "#/components/responses/Problem"
        5XX:
          $ref: "#/components/responses/Problem"
components:
  schemas:
    SignedInUser:
      type: object
      properties:
        id:
          type:
            - integer
            - string
        username:
          type: string
        roles:
          type: array
          items:
            type: string
      required:
        - id
        - username
        - roles
    Haricot.DeleteDryRun:
      type: object
      properties:
        deletable:
          type: array
          items:
            type:
              - integer
              - string
          description: In an order in which a batch can delete them.
        refused:
          type: array
          items:
            type: object
            properties:
              id:
                type:
                  - integer
                  - string
              code:
                type: string
                enum:
                  - NOT_FOUND
                  - FORBIDDEN
                  - CONFLICT
              message:
                type: string
              referring:
                type: array
                items:
                  type: object
                  properties:
                    resource:
                      type: string
                    count:
                      type: integer
                    records:
                      type: array
                      items:
                        type: object
                        properties:
                          id:
                            type:
                              - integer
                              - string
                          title:
                            type: string
                        required:
                          - id
                          - title
                  required:
                    - resource
                    - count
                    - records
              undeclared:
                type: array
                items:
                  type: object
                  properties:
                    resource:
                      type:
                        - string
                        - "null"
                    table:
                      type:
                        - string
                        - "null"
                    cleared:
                      type:
                        - array
                        - "null"
                      items:
                        type: string
                    count:
                      type: integer
                  required:
                    - resource
                    - table
                    - cleared
                    - count
              certain:
                type: boolean
                description: False where a hook or a trigger may clear the way.
            required:
              - id
              - code
              - message
              - referring
              - undeclared
              - certain
        sideEffects:
          type: array
          items:
            type: object
            properties:
              resource:
                type: string
              relation:
                type:
                  - string
                  - "null"
              count:
                type: integer
              restorable:
                type: boolean
            required:
              - resource
              - relation
              - count
              - restorable
        unseen:
          type: string
          enum:
            - none
            - restorable
            - lost
        undeclared:
          type: object
          properties:
            columns:
              type: boolean
            secrets:
              type: boolean
            foreignKeys:
              type: boolean
            rows:
              type: array
              items:
                type: object
                properties:
                  resource:
                    type:
                      - string
                      - "null"
                  table:
                    type:
                      - string
                      - "null"
                  cleared:
                    type:
                      - array
                      - "null"
                    items:
                      type: string
                  count:
                    type: integer
                required:
                  - resource
                  - table
                  - cleared
                  - count
            counted:
              type: boolean
          required:
            - columns
            - foreignKeys
            - rows
            - counted
          description: What the database may lose beyond the classes, for good.
        restorableBy:
          type: object
          properties:
            you:
              type: integer
            others:
              type: integer
            nobody:
              type: integer
          required:
            - you
            - others
            - nobody
        restorableDays:
          type:
            - number
            - "null"
        complete:
          type: boolean
      required:
        - deletable
        - refused
        - sideEffects
        - unseen
        - undeclared
        - restorableBy
        - restorableDays
        - complete
    LoggedChanges:
      type: object
      properties:
        data:
          type: array
          items:
            type: object
            properties:
              id:
                type: string
              position:
                type: string
                description: Given where the log is followed with `since`.
              resource:
                type: string
              recordId:
                type:
                  - integer
                  - string
              title:
                type: string
              action:
                type: string
                enum:
                  - create
                  - update
                  - delete
                  - restore
              actionName:
                type: string
                description: The action on the record that made the change.
              actionLabel:
                type: string
              at:
                type: string
                format: date-time
              user:
                type:
                  - object
                  - "null"
                properties:
                  id:
                    type:
                      - integer
                      - string
                  username:
                    type: string
              changes:
                type: object
                additionalProperties:
                  type: object
                  properties:
                    from: {}
                    to: {}
                  required:
                    - from
                    - to
              secretChanged:
                type: boolean
            required:
              - id
              - resource
              - recordId
              - title
              - action
              - at
              - user
              - changes
              - secretChanged
        next:
          type:
            - string
            - "null"
      required:
        - data
        - next
    BatchOperation:
      type: object
      properties:
        op:
          type: string
          enum:
            - create
            - update
            - delete
        resource:
          type: string
          description: "As in its path: `items`."
        id:
          anyOf:
            - type:
                - integer
                - string
            - type: object
              properties:
                ref:
                  type:
                    - integer
                    - string
              required:
                - ref
        action:
          type: string
          description: "On an update: runs this action on the record, with `data` as its input."
        data:
          type: object
          additionalProperties: true
        version:
          type: string
        ref:
          type: string
          description: 'Names the new record. A later operation writes `{"ref": name}` for its id.'
        upsert:
          type: array
          items:
            type: string
          description: "On a create: the fields of a unique key. A record that has it is updated."
      required:
        - op
        - resource
    Person:
      type: object
      properties:
        id:
          type: integer
        name:
          type:
            - string
            - "null"
        surname:
          type:
            - string
            - "null"
        items:
          type: array
          items:
            $ref: "#/components/schemas/Item"
          description: With include=items.
        itemsCount:
          type: integer
          description: With fields=*,itemsCount.
        version:
          type: string
          description: With fields=*,version. The ETag holds it too.
        _can:
          type: object
          properties:
            update:
              type: boolean
            delete:
              type: boolean
          description: With fields=*,_can.
      required:
        - id
    PersonPage:
      type: object
      properties:
        data:
          type: array
          items:
            $ref: "#/components/schemas/Person"
        next:
          type:
            - string
            - "null"
          description: The following page's cursor.
        total:
          type: integer
          description: With count=true.
      required:
        - data
        - next
    PersonGroup:
      type: object
      properties:
        key:
          type: object
          properties:
            id:
              type:
                - integer
                - "null"
            name:
              type:
                - string
                - "null"
            surname:
              type:
                - string
                - "null"
        count:
          type: integer
        sum:
          type: object
          properties: {}
        avg:
          type: object
          properties: {}
        min:
          type: object
          properties:
            name:
              type:
                - string
                - "null"
            surname:
              type:
                - string
                - "null"
        max:
          type: object
          properties:
            name:
              type:
                - string
                - "null"
            surname:
              type:
                - string
                - "null"
        filter:
          type:
            - object
            - "null"
          additionalProperties: true
          description: With withFilter=true.
      required:
        - key
        - count
    PersonCreate:
      type: object
      properties:
        name:
          type: string
          minLength: 1
          maxLength: 120
        surname:
          type: string
          minLength: 1
          maxLength: 120
        items:
          type: array
          items:
            $ref: "#/components/schemas/ItemAsChild"
      required:
        - name
        - surname
    PersonUpdate:
      type: object
      properties:
        name:
          type: string
          minLength: 1
          maxLength: 120
        surname:
          type: string
          minLength: 1
          maxLength: 120
        items:
          type: array
          items:
            $ref: "#/components/schemas/ItemAsChild"
        version:
          type: string
          description: Writes only if the record still has it.
    Item:
      type: object
      properties:
        id:
          type: integer
        name:
          type:
            - string
            - "null"
        model:
          type:
            - string
            - "null"
        price:
          type:
            - string
            - "null"
          examples:
            - "1.00"
        qty:
          type:
            - integer
            - "null"
        datemod:
          type:
            - string
            - "null"
          format: date-time
        ownerId:
          type:
            - integer
            - "null"
        owner:
          anyOf:
            - $ref: "#/components/schemas/Person"
            - type: "null"
          description: With include=owner.
        version:
          type: string
          description: With fields=*,version. The ETag holds it too.
        _can:
          type: object
          properties:
            update:
              type: boolean
            delete:
              type: boolean
          description: With fields=*,_can.
      required:
        - id
    ItemPage:
      type: object
      properties:
        data:
          type: array
          items:
            $ref: "#/components/schemas/Item"
        next:
          type:
            - string
            - "null"
          description: The following page's cursor.
        total:
          type: integer
          description: With count=true.
      required:
        - data
        - next
    ItemGroup:
      type: object
      properties:
        key:
          type: object
          properties:
            id:
              type:
                - integer
                - "null"
            name:
              type:
                - string
                - "null"
            model:
              type:
                - string
                - "null"
            price:
              type:
                - string
                - "null"
              examples:
                - "1.00"
            qty:
              type:
                - integer
                - "null"
            datemod:
              anyOf:
                - type:
                    - string
                    - "null"
                  format: date-time
                - type: string
                  format: date
            ownerId:
              type:
                - integer
                - "null"
          additionalProperties: true
        count:
          type: integer
        sum:
          type: object
          properties:
            price:
              type:
                - string
                - "null"
              examples:
                - "1.00"
            qty:
              type:
                - number
                - "null"
          additionalProperties: true
        avg:
          type: object
          properties:
            price:
              type:
                - string
                - "null"
              examples:
                - "1.00"
            qty:
              type:
                - number
                - "null"
          additionalProperties: true
        min:
          type: object
          properties:
            name:
              type:
                - string
                - "null"
            model:
              type:
                - string
                - "null"
            price:
              type:
                - string
                - "null"
              examples:
                - "1.00"
            qty:
              type:
                - integer
                - "null"
            datemod:
              type:
                - string
                - "null"
              format: date-time
          additionalProperties: true
        max:
          type: object
          properties:
            name:
              type:
                - string
                - "null"
            model:
              type:
                - string
                - "null"
            price:
              type:
                - string
                - "null"
              examples:
                - "1.00"
            qty:
              type:
                - integer
                - "null"
            datemod:
              type:
                - string
                - "null"
              format: date-time
          additionalProperties: true
        filter:
          type:
            - object
            - "null"
          additionalProperties: true
          description: With withFilter=true.
      required:
        - key
        - count
    ItemCreate:
      type: object
      properties:
        name:
          type: string
          minLength: 1
          maxLength: 120
        model:
          type: string
          minLength: 1
          maxLength: 120
        price:
          type: string
          pattern: ^-?\d+(\.\d+)?$
          examples:
            - "1.00"
        qty:
          type: integer
          minimum: 0
          maximum: 999
        ownerId:
          type:
            - integer
            - "null"
      required:
        - name
        - model
        - price
        - qty
    ItemUpdate:
      type: object
      properties:
        name:
          type: string
          minLength: 1
          maxLength: 120
        model:
          type: string
          minLength: 1
          maxLength: 120
        price:
          type: string
          pattern: ^-?\d+(\.\d+)?$
          examples:
            - "1.00"
        qty:
          type: integer
          minimum: 0
          maximum: 999
        ownerId:
          type:
            - integer
            - "null"
        version:
          type: string
          description: Writes only if the record still has it.
    ItemAsChild:
      allOf:
        - $ref: "#/components/schemas/ItemUpdate"
        - type: object
          properties:
            id:
              type: integer
            _delete:
              type: boolean
      description: Created without an id; updated or deleted with one.
    Book:
      type: object
      properties:
        id:
          type: integer
        name:
          type:
            - string
            - "null"
        price:
          type:
            - string
            - "null"
          examples:
            - "1.00"
        previewImage:
          type:
            - string
            - "null"
          format: iri-reference
        description:
          type:
            - string
            - "null"
        version:
          type: string
          description: With fields=*,version. The ETag holds it too.
        _can:
          type: object
          properties:
            update:
              type: boolean
            delete:
              type: boolean
          description: With fields=*,_can.
      required:
        - id
    BookPage:
      type: object
      properties:
        data:
          type: array
          items:
            $ref: "#/components/schemas/Book"
        next:
          type:
            - string
            - "null"
          description: The following page's cursor.
        total:
          type: integer
          description: With count=true.
      required:
        - data
        - next
    BookGroup:
      type: object
      properties:
        key:
          type: object
          properties:
            id:
              type:
                - integer
                - "null"
            name:
              type:
                - string
                - "null"
            price:
              type:
                - string
                - "null"
              examples:
                - "1.00"
            previewImage:
              type:
                - string
                - "null"
              format: iri-reference
        count:
          type: integer
        sum:
          type: object
          properties:
            price:
              type:
                - string
                - "null"
              examples:
                - "1.00"
        avg:
          type: object
          properties:
            price:
              type:
                - string
                - "null"
              examples:
                - "1.00"
        min:
          type: object
          properties:
            name:
              type:
                - string
                - "null"
            price:
              type:
                - string
                - "null"
              examples:
                - "1.00"
        max:
          type: object
          properties:
            name:
              type:
                - string
                - "null"
            price:
              type:
                - string
                - "null"
              examples:
                - "1.00"
        filter:
          type:
            - object
            - "null"
          additionalProperties: true
          description: With withFilter=true.
      required:
        - key
        - count
    BookCreate:
      type: object
      properties:
        name:
          type: string
          minLength: 1
          maxLength: 255
        price:
          type: string
          pattern: ^-?\d+(\.\d+)?$
          examples:
            - "1.00"
        previewImage:
          type:
            - string
            - "null"
          minLength: 1
          maxLength: 2048
          format: iri-reference
        description:
          type:
            - string
            - "null"
          minLength: 0
          maxLength: 1000000
      required:
        - name
        - price
    BookUpdate:
      type: object
      properties:
        name:
          type: string
          minLength: 1
          maxLength: 255
        price:
          type: string
          pattern: ^-?\d+(\.\d+)?$
          examples:
            - "1.00"
        previewImage:
          type:
            - string
            - "null"
          minLength: 1
          maxLength: 2048
          format: iri-reference
        description:
          type:
            - string
            - "null"
          minLength: 0
          maxLength: 1000000
        version:
          type: string
          description: Writes only if the record still has it.
    Order:
      type: object
      properties:
        id:
          type: integer
        customerId:
          type:
            - integer
            - "null"
        status:
          anyOf:
            - type: string
              enum:
                - placed
                - cancelled
            - type: "null"
        currency:
          type:
            - string
            - "null"
        total:
          type:
            - string
            - "null"
          examples:
            - "1.00"
        placedAt:
          type:
            - string
            - "null"
          format: date-time
        customer:
          anyOf:
            - $ref: "#/components/schemas/User"
            - type: "null"
          description: With include=customer.
        lines:
          type: array
          items:
            $ref: "#/components/schemas/OrderLine"
          description: With include=lines.
        linesCount:
          type: integer
          description: With fields=*,linesCount.
        version:
          type: string
          description: With fields=*,version. The ETag holds it too.
        _can:
          type: object
          properties:
            update:
              type: boolean
            delete:
              type: boolean
          description: With fields=*,_can.
        _actions:
          type: array
          items:
            type: string
          description: "With fields=*,_actions: the actions that would work on it."
        _message:
          type: string
          description: "In the response to an action: what it has to say."
        _file:
          type: object
          properties:
            name:
              type: string
            type:
              type: string
            base64:
              type: string
          required:
            - name
            - type
            - base64
          description: In the response to an action, with file=base64.
      required:
        - id
    OrderPage:
      type: object
      properties:
        data:
          type: array
          items:
            $ref: "#/components/schemas/Order"
        next:
          type:
            - string
            - "null"
          description: The following page's cursor.
        total:
          type: integer
          description: With count=true.
      required:
        - data
        - next
    OrderGroup:
      type: object
      properties:
        key:
          type: object
          properties:
            id:
              type:
                - integer
                - "null"
            customerId:
              type:
                - integer
                - "null"
            status:
              anyOf:
                - type: string
                  enum:
                    - placed
                    - cancelled
                - type: "null"
            currency:
              type:
                - string
                - "null"
            total:
              type:
                - string
                - "null"
              examples:
                - "1.00"
            placedAt:
              anyOf:
                - type:
                    - string
                    - "null"
                  format: date-time
                - type: string
                  format: date
          additionalProperties: true
        count:
          type: integer
        sum:
          type: object
          properties:
            total:
              type:
                - string
                - "null"
              examples:
                - "1.00"
          additionalProperties: true
        avg:
          type: object
          properties:
            total:
              type:
                - string
                - "null"
              examples:
                - "1.00"
          additionalProperties: true
        min:
          type: object
          properties:
            currency:
              type:
                - string
                - "null"
            total:
              type:
                - string
                - "null"
              examples:
                - "1.00"
            placedAt:
              type:
                - string
                - "null"
              format: date-time
          additionalProperties: true
        max:
          type: object
          properties:
            currency:
              type:
                - string
                - "null"
            total:
              type:
                - string
                - "null"
              examples:
                - "1.00"
            placedAt:
              type:
                - string
                - "null"
              format: date-time
          additionalProperties: true
        filter:
          type:
            - object
            - "null"
          additionalProperties: true
          description: With withFilter=true.
      required:
        - key
        - count
    OrderCreate:
      type: object
      properties:
        currency:
          type: string
          minLength: 3
          maxLength: 3
        total:
          type: string
          pattern: ^-?\d+(\.\d+)?$
          examples:
            - "1.00"
        lines:
          type: array
          items:
            $ref: "#/components/schemas/OrderLineAsChild"
      required:
        - currency
        - total
    OrderUpdate:
      type: object
      properties:
        currency:
          type: string
          minLength: 3
          maxLength: 3
        total:
          type: string
          pattern: ^-?\d+(\.\d+)?$
          examples:
            - "1.00"
        lines:
          type: array
          items:
            $ref: "#/components/schemas/OrderLineAsChild"
        version:
          type: string
          description: Writes only if the record still has it.
    OrderLine:
      type: object
      properties:
        id:
          type: integer
        orderId:
          type:
            - integer
            - "null"
        itemId:
          type:
            - integer
            - "null"
        qty:
          type:
            - integer
            - "null"
        unitPrice:
          type:
            - string
            - "null"
          examples:
            - "1.00"
          description: The price paid.
        amount:
          type:
            - string
            - "null"
          examples:
            - "1.00"
        order:
          anyOf:
            - $ref: "#/components/schemas/Order"
            - type: "null"
          description: With include=order.
        item:
          anyOf:
            - $ref: "#/components/schemas/Item"
            - type: "null"
          description: With include=item.
        version:
          type: string
          description: With fields=*,version. The ETag holds it too.
        _can:
          type: object
          properties:
            update:
              type: boolean
            delete:
              type: boolean
          description: With fields=*,_can.
      required:
        - id
    OrderLinePage:
      type: object
      properties:
        data:
          type: array
          items:
            $ref: "#/components/schemas/OrderLine"
        next:
          type:
            - string
            - "null"
          description: The following page's cursor.
        total:
          type: integer
          description: With count=true.
      required:
        - data
        - next
    OrderLineGroup:
      type: object
      properties:
        key:
          type: object
          properties:
            id:
              type:
                - integer
                - "null"
            orderId:
              type:
                - integer
                - "null"
            itemId:
              type:
                - integer
                - "null"
            qty:
              type:
                - integer
                - "null"
            unitPrice:
              type:
                - string
                - "null"
              examples:
                - "1.00"
          additionalProperties: true
        count:
          type: integer
        sum:
          type: object
          properties:
            qty:
              type:
                - number
                - "null"
            unitPrice:
              type:
                - string
                - "null"
              examples:
                - "1.00"
          additionalProperties: true
        avg:
          type: object
          properties:
            qty:
              type:
                - number
                - "null"
            unitPrice:
              type:
                - string
                - "null"
              examples:
                - "1.00"
          additionalProperties: true
        min:
          type: object
          properties:
            qty:
              type:
                - integer
                - "null"
            unitPrice:
              type:
                - string
                - "null"
              examples:
                - "1.00"
          additionalProperties: true
        max:
          type: object
          properties:
            qty:
              type:
                - integer
                - "null"
            unitPrice:
              type:
                - string
                - "null"
              examples:
                - "1.00"
          additionalProperties: true
        filter:
          type:
            - object
            - "null"
          additionalProperties: true
          description: With withFilter=true.
      required:
        - key
        - count
    OrderLineCreate:
      type: object
      properties:
        orderId:
          type: integer
        itemId:
          type: integer
        qty:
          type: integer
          minimum: 1
          maximum: 2147483647
        unitPrice:
          type: string
          pattern: ^-?\d+(\.\d+)?$
          examples:
            - "1.00"
          description: The price paid.
      required:
        - orderId
        - itemId
        - qty
        - unitPrice
    OrderLineUpdate:
      type: object
      properties:
        orderId:
          type: integer
        itemId:
          type: integer
        qty:
          type: integer
          minimum: 1
          maximum: 2147483647
        unitPrice:
          type: string
          pattern: ^-?\d+(\.\d+)?$
          examples:
            - "1.00"
          description: The price paid.
        version:
          type: string
          description: Writes only if the record still has it.
    OrderLineAsChild:
      allOf:
        - $ref: "#/components/schemas/OrderLineUpdate"
        - type: object
          properties:
            id:
              type: integer
            _delete:
              type: boolean
      description: Created without an id; updated or deleted with one.
    Comment:
      type: object
      properties:
        id:
          type: integer
        text:
          type:
            - string
            - "null"
        authorId:
          type:
            - integer
            - "null"
        createdAt:
          type:
            - string
            - "null"
          format: date-time
        author:
          anyOf:
            - $ref: "#/components/schemas/User"
            - type: "null"
          description: With include=author.
        version:
          type: string
          description: With fields=*,version. The ETag holds it too.
        _can:
          type: object
          properties:
            update:
              type: boolean
            delete:
              type: boolean
          description: With fields=*,_can.
      required:
        - id
    CommentPage:
      type: object
      properties:
        data:
          type: array
          items:
            $ref: "#/components/schemas/Comment"
        next:
          type:
            - string
            - "null"
          description: The following page's cursor.
        total:
          type: integer
          description: With count=true.
      required:
        - data
        - next
    CommentGroup:
      type: object
      properties:
        key:
          type: object
          properties:
            id:
              type:
                - integer
                - "null"
            authorId:
              type:
                - integer
                - "null"
            createdAt:
              anyOf:
                - type:
                    - string
                    - "null"
                  format: date-time
                - type: string
                  format: date
          additionalProperties: true
        count:
          type: integer
        sum:
          type: object
          properties: {}
          additionalProperties: true
        avg:
          type: object
          properties: {}
          additionalProperties: true
        min:
          type: object
          properties:
            createdAt:
              type:
                - string
                - "null"
              format: date-time
          additionalProperties: true
        max:
          type: object
          properties:
            createdAt:
              type:
                - string
                - "null"
              format: date-time
          additionalProperties: true
        filter:
          type:
            - object
            - "null"
          additionalProperties: true
          description: With withFilter=true.
      required:
        - key
        - count
    CommentCreate:
      type: object
      properties:
        text:
          type: string
          minLength: 1
          maxLength: 2000
      required:
        - text
    CommentUpdate:
      type: object
      properties:
        text:
          type: string
          minLength: 1
          maxLength: 2000
        version:
          type: string
          description: Writes only if the record still has it.
    User:
      type: object
      properties:
        id:
          type: integer
        username:
          type:
            - string
            - "null"
        enabled:
          type:
            - boolean
            - "null"
        roleIds:
          type: array
          items:
            type: integer
        roles:
          type: array
          items:
            $ref: "#/components/schemas/Role"
          description: With include=roles.
        rolesCount:
          type: integer
          description: With fields=*,rolesCount.
        version:
          type: string
          description: With fields=*,version. The ETag holds it too.
        _can:
          type: object
          properties:
            update:
              type: boolean
            delete:
              type: boolean
          description: With fields=*,_can.
      required:
        - id
    UserPage:
      type: object
      properties:
        data:
          type: array
          items:
            $ref: "#/components/schemas/User"
        next:
          type:
            - string
            - "null"
          description: The following page's cursor.
        total:
          type: integer
          description: With count=true.
      required:
        - data
        - next
    UserGroup:
      type: object
      properties:
        key:
          type: object
          properties:
            id:
              type:
                - integer
                - "null"
            username:
              type:
                - string
                - "null"
            enabled:
              type:
                - boolean
                - "null"
        count:
          type: integer
        sum:
          type: object
          properties: {}
        avg:
          type: object
          properties: {}
        min:
          type: object
          properties:
            username:
              type:
                - string
                - "null"
        max:
          type: object
          properties:
            username:
              type:
                - string
                - "null"
        filter:
          type:
            - object
            - "null"
          additionalProperties: true
          description: With withFilter=true.
      required:
        - key
        - count
    UserCreate:
      type: object
      properties:
        username:
          type: string
          minLength: 1
          maxLength: 120
        password:
          type: string
          minLength: 8
          maxLength: 1024
          format: password
          writeOnly: true
        enabled:
          type: boolean
          description: "Default: `true`."
        roleIds:
          type: array
          items:
            type: integer
      required:
        - username
        - password
    UserUpdate:
      type: object
      properties:
        username:
          type: string
          minLength: 1
          maxLength: 120
        password:
          type: string
          minLength: 8
          maxLength: 1024
          format: password
          writeOnly: true
        enabled:
          type: boolean
        roleIds:
          type: array
          items:
            type: integer
        version:
          type: string
          description: Writes only if the record still has it.
    Role:
      type: object
      properties:
        id:
          type: integer
        name:
          type:
            - string
            - "null"
        userIds:
          type: array
          items:
            type: integer
        users:
          type: array
          items:
            $ref: "#/components/schemas/User"
          description: With include=users.
        usersCount:
          type: integer
          description: With fields=*,usersCount.
        version:
          type: string
          description: With fields=*,version. The ETag holds it too.
        _can:
          type: object
          properties:
            update:
              type: boolean
            delete:
              type: boolean
          description: With fields=*,_can.
      required:
        - id
    RolePage:
      type: object
      properties:
        data:
          type: array
          items:
            $ref: "#/components/schemas/Role"
        next:
          type:
            - string
            - "null"
          description: The following page's cursor.
        total:
          type: integer
          description: With count=true.
      required:
        - data
        - next
    RoleGroup:
      type: object
      properties:
        key:
          type: object
          properties:
            id:
              type:
                - integer
                - "null"
            name:
              type:
                - string
                - "null"
        count:
          type: integer
        sum:
          type: object
          properties: {}
        avg:
          type: object
          properties: {}
        min:
          type: object
          properties:
            name:
              type:
                - string
                - "null"
        max:
          type: object
          properties:
            name:
              type:
                - string
                - "null"
        filter:
          type:
            - object
            - "null"
          additionalProperties: true
          description: With withFilter=true.
      required:
        - key
        - count
    RoleCreate:
      type: object
      properties:
        name:
          type: string
          minLength: 1
          maxLength: 120
        userIds:
          type: array
          items:
            type: integer
      required:
        - name
    RoleUpdate:
      type: object
      properties:
        name:
          type: string
          minLength: 1
          maxLength: 120
        userIds:
          type: array
          items:
            type: integer
        version:
          type: string
          description: Writes only if the record still has it.
  parameters:
    filter:
      name: filter
      in: query
      description: 'As JSON, `{"qty":{"gte":500}}`, or in brackets, `filter[qty][gte]=500`. Operators: eq ne lt lte gt gte in nin contains startsWith isNull, joined by and, or, not.'
      schema:
        type: string
    q:
      name: q
      in: query
      description: Words that must all stand in the search fields.
      schema:
        type: string
    sort:
      name: sort
      in: query
      description: "Fields, with `-` for descending: `-price,owner.name`."
      schema:
        type: string
    limit:
      name: limit
      in: query
      description: 25 records by default.
      schema:
        type: integer
        minimum: 1
        maximum: 1000
    offset:
      name: offset
      in: query
      description: How many to skip.
      schema:
        type: integer
        minimum: 0
        maximum: 1000000000
    after:
      name: after
      in: query
      description: The `next` of the page before.
      schema:
        type: string
    count:
      name: count
      in: query
      description: Adds `total`.
      schema:
        type: boolean
    include:
      name: include
      in: query
      description: "Relations to read too: `owner,items.owner`. A list takes options: `include[items][limit]=3`."
      schema:
        type: string
    fields:
      name: fields
      in: query
      description: "Only these fields, and the id: `name,owner.name`. `*` stands for all."
      schema:
        type: string
    by:
      name: by
      in: query
      description: "The fields to group by, also of a related record: `customer.country`. A date or timestamp takes a period: `issuedOn:month`, or day, week, quarter, year. Its key is then the period's first day."
      schema:
        type: string
    timeZone:
      name: timeZone
      in: query
      description: "In which a timestamp's periods begin: `Europe/Berlin` or `+05:30`. UTC by default."
      schema:
        type: string
    weekStart:
      name: weekStart
      in: query
      description: Monday by default.
      schema:
        type: string
        enum:
          - sunday
          - monday
          - tuesday
          - wednesday
          - thursday
          - friday
          - saturday
    withFilter:
      name: withFilter
      in: query
      description: Adds to each group the `filter` that leads to its records.
      schema:
        type: boolean
    sum:
      name: sum
      in: query
      description: The fields to give the sum of.
      schema:
        type: string
    avg:
      name: avg
      in: query
      description: The fields to give the avg of.
      schema:
        type: string
    min:
      name: min
      in: query
      description: The fields to give the min of.
      schema:
        type: string
    max:
      name: max
      in: query
      description: The fields to give the max of.
      schema:
        type: string
    If-Match:
      name: If-Match
      in: header
      description: Writes only if the record still has this ETag; 412 otherwise.
      schema:
        type: string
    Idempotency-Key:
      name: Idempotency-Key
      in: header
      description: A repeat of the request with this key, within 24 hours, gets the first answer.
      schema:
        type: string
    If-None-Match:
      name: If-None-Match
      in: header
      description: Gives 304 if the record still has this ETag.
      schema:
        type: string
  responses:
    Problem:
      description: A refusal or a failure (RFC 9457).
      content:
        application/problem+json:
          schema:
            type: object
            properties:
              type:
                type: string
              title:
                type: string
              status:
                type: integer
              code:
                type: string
                enum:
                  - BAD_REQUEST
                  - UNAUTHENTICATED
                  - SECOND_FACTOR_REQUIRED
                  - FORBIDDEN
                  - NOT_FOUND
                  - METHOD_NOT_ALLOWED
                  - CONFLICT
                  - STALE
                  - TOO_LARGE
                  - UNSUPPORTED_MEDIA_TYPE
                  - VALIDATION_FAILED
                  - VERSION_REQUIRED
                  - RATE_LIMITED
                  - INTERNAL
                  - UNAVAILABLE
              detail:
                type: string
              errors:
                type: object
                additionalProperties:
                  type: string
                description: Messages by field or parameter.
              problems:
                type: array
                items:
                  type: object
                  properties:
                    line:
                      type: integer
                    column:
                      type: string
                    value:
                      type: string
                    message:
                      type: string
                  required:
                    - line
                    - message
                description: What is wrong in an imported file.
              operation:
                type: integer
                description: "In a batch: the position of the operation that was refused."
              current:
                type: object
                additionalProperties: true
                description: "With STALE: the record as it is now."
            required:
              - title
              - status
              - code
              - detail
  securitySchemes:
    bearer:
      type: http
      scheme: bearer
    cookie:
      type: apiKey
      in: cookie
      name: haricot_session
