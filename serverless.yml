service: haricot

# The plugin bundles the functions, and adds the database, the panel and the roles to the stack.
plugins:
  - ./scripts/serverless-plugin.js

# Serverless 4 has a bundler of its own.
build:
  esbuild: false

provider:
  name: aws
  region: ${env:AWS_REGION, 'us-east-1'}
  runtime: nodejs24.x
  architecture: arm64
  memorySize: 1024
  timeout: 29
  logRetentionInDays: 30
  versionFunctions: false

# Under `default` or a stage's name. The manual's page on deploying lists them all.
params:
  default:
    engine: postgres

# Files that the code reads, and packages that read their own, must be named. See the manual's page on bundles.
# package:
#   patterns: [templates/**]
# custom:
#   haricot:
#     external: [pdfkit]

functions:
  rest:
    handler: functions/rest.handler
    events:
      - httpApi: "*"
  graphql:
    handler: functions/graphql.handler
    events:
      - httpApi: { method: "*", path: /graphql }
  # Live updates. Without this function the stack has no WebSocket API.
  live:
    handler: functions/live.handler
    timeout: 180
  # Long imports and exports. Without this function they must end within a request.
  exchange:
    handler: functions/exchange.handler
    memorySize: 3008
    timeout: 900
  # Jobs, schedules, mail and webhooks. It is deployed only for an application that has any.
  worker:
    handler: functions/worker.handler
    timeout: 900
  migrate:
    handler: functions/migrate.handler
    timeout: 840
  deploy:
    handler: functions/deploy.handler
    timeout: 900
