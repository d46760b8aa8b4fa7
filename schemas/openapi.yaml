openapi: 3.1.0
info:
  title: ssld serve
  version: "1"
  description: >-
    Reading needs no token, except for a view of a whole plan. Later releases may add fields to a response.
    A sidecar on loopback without a token answers 403 to any Host but localhost or a loopback address.
servers:
  - url: http://127.0.0.1:9474
paths:
  /:
    get:
      summary: A status page for people.
      responses:
        "200":
          description: The page, which needs nothing from elsewhere.
          content:
            text/html: {}
  /style.grass:
    get:
      summary: The GraSS sheet that gives each color label a fill in Neo4j Browser. Any origin may read it.
      responses:
        "200": {$ref: "#/components/responses/Text"}
    options:
      summary: The CORS preflight that Neo4j Browser sends first.
      responses:
        "204": {description: Reading is allowed.}
  /healthz:
    get:
      summary: Whether the process is up. It does not depend on the database.
      responses:
        "200": {$ref: "#/components/responses/Text"}
  /readyz:
    get:
      summary: Whether the last look at the database succeeded.
      responses:
        "200": {$ref: "#/components/responses/Text"}
        "503": {$ref: "#/components/responses/Error"}
  /metrics:
    get:
      summary: Metrics for Prometheus.
      responses:
        "200": {$ref: "#/components/responses/Text"}
  /openapi.yaml:
    get:
      summary: This file.
      responses:
        "200":
          description: The OpenAPI document.
          content:
            application/yaml: {}
  /jobs:
    get:
      summary: Every job, as last seen in the database.
      responses:
        "200":
          description: The jobs, by name.
          content:
            application/json:
              schema:
                type: object
                required: [jobs]
                properties:
                  jobs: {type: array, items: {$ref: "#/components/schemas/Job"}}
  /jobs/{name}/runs:
    get:
      summary: A job's stored runs, from any replica.
      parameters:
        - $ref: "#/components/parameters/Name"
        - {name: limit, in: query, schema: {type: integer, minimum: 1, maximum: 1000, default: 20}}
      responses:
        "200":
          description: The runs, the newest first.
          content:
            application/json:
              schema:
                type: object
                required: [runs]
                properties:
                  runs: {type: array, items: {$ref: "#/components/schemas/Run"}}
        "400": {$ref: "#/components/responses/Error"}
        "404": {$ref: "#/components/responses/Error"}
        "503": {$ref: "#/components/responses/Error"}
    post:
      summary: Ask for a run, by storing a ColoringRequest.
      description: >-
        The token is needed when one is set. A sidecar that listens beyond loopback without one answers 403,
        as every sidecar does to a web page from another origin.
      security: [{token: []}, {}]
      parameters:
        - $ref: "#/components/parameters/Name"
        - name: changed_keys
          in: query
          description: Stands in for changed_keys in the body, and is repeated for each key.
          schema: {type: array, items: {type: string}}
      requestBody:
        content:
          application/json:
            schema:
              type: object
              additionalProperties: false
              properties:
                mode: {type: string, enum: [optimize, repair]}
                dry_run: {type: boolean}
                budget: {type: string, description: "A time such as 2s, at most the job's budget."}
                changed_keys:
                  type: array
                  items: {type: [string, number]}
                  description: >-
                    The keys of the nodes that have changed, which makes the repair a local one. It needs the mode repair.
                    Text matches that exact text, or else that number.
      responses:
        "202":
          description: The request is stored, with request_id as its property id.
          content:
            application/json:
              schema:
                type: object
                required: [job, request_id]
                properties:
                  job: {type: string}
                  request_id: {type: string}
        "400": {$ref: "#/components/responses/Error"}
        "401": {$ref: "#/components/responses/Error"}
        "403": {$ref: "#/components/responses/Error"}
        "404": {$ref: "#/components/responses/Error"}
        "413": {$ref: "#/components/responses/Error"}
        "503": {$ref: "#/components/responses/Error"}
  /jobs/{name}/gantt:
    get:
      summary: A Gantt chart of the stored plan, for a job with nodes.duration.
      description: >-
        The token is needed when one is set, as a bearer token or as the Basic password with any user name.
        A sidecar that listens beyond loopback without one answers 403, as every sidecar does to a web page from
        another origin, unless a person follows a link on it. A large chart has several pages, which link to each other.
        The answer is 404 for an unknown job, a job without durations or a page that the chart does not have,
        and 409 if the graph does not fit the job, as with a duration that is no whole number.
      security: [{token: []}, {password: []}, {}]
      parameters:
        - $ref: "#/components/parameters/Name"
        - {name: rows, in: query, description: "Which page of rows to show.", schema: {type: integer, minimum: 1, default: 1}}
        - {name: part, in: query, description: "Which part of their time to show.", schema: {type: integer, minimum: 1, default: 1}}
        - {name: fit, in: query, description: "Whether to squeeze the time axis into the window.", schema: {type: boolean, default: false}}
      responses:
        "200":
          description: The page, which has no script and needs nothing from elsewhere.
          content:
            text/html: {}
        "400": {$ref: "#/components/responses/Error"}
        "401": {$ref: "#/components/responses/Error"}
        "403": {$ref: "#/components/responses/Error"}
        "404": {$ref: "#/components/responses/Error"}
        "409": {$ref: "#/components/responses/Error"}
        "503": {$ref: "#/components/responses/Error"}
components:
  securitySchemes:
    token: {type: http, scheme: bearer}
    password: {type: http, scheme: basic}
  parameters:
    Name: {name: name, in: path, required: true, schema: {type: string}}
  responses:
    Text:
      description: Plain text.
      content:
        text/plain: {}
    Error:
      description: What is wrong, and what to do.
      content:
        application/json:
          schema:
            type: object
            required: [error]
            properties:
              error: {type: string}
  schemas:
    Job:
      type: object
      required: [name, label, property, mode, colors, lower_bound, running, waiting_requests]
      properties:
        name: {type: string}
        label: {type: string}
        property: {type: string}
        mode: {type: string, enum: [optimize, repair]}
        schedule: {type: string}
        timezone: {type: string}
        watch_seconds: {type: number}
        next_run: {type: string, format: date-time}
        last_success: {type: string, format: date-time}
        colors: {type: integer, description: "Of the last successful run; 0 before the first."}
        lower_bound: {type: integer}
        penalty: {type: number, description: "The total of penalties. Both are left out unless the last successful run had penalties."}
        penalties: {type: object, additionalProperties: {type: number}, description: "What the plan costs in each penalty, by name."}
        running: {type: boolean}
        waiting_requests: {type: integer}
    Run:
      type: object
      required: [id, job, trigger, mode, status, started_at, finished_at, nodes, conflicts, colors, lower_bound, optimal,
                 changed, read_seconds, solve_seconds, write_seconds]
      properties:
        id: {type: string}
        job: {type: string}
        trigger: {type: string, enum: [manual, schedule, request, watch]}
        mode: {type: string, enum: [optimize, repair, undo]}
        status: {type: string, enum: [written, unchanged, dry-run, infeasible, not-found, failed]}
        scope: {type: string, enum: [local], description: "Present if the run checked only the changed nodes and those that it wrote. Its figures of the whole graph are then 0."}
        fallback_reason: {type: string, description: "Why a repair that was told of changed nodes read the whole graph."}
        error: {type: string}
        started_at: {type: string, format: date-time}
        finished_at: {type: string, format: date-time}
        nodes: {type: integer}
        conflicts: {type: integer}
        colors: {type: integer}
        highest_color: {type: integer, description: "With a palette, its place in that."}
        minimize: {type: string, enum: [count, span, penalty], description: "Whether lower_bound and optimal are about colors, highest_color or penalty."}
        lower_bound: {type: integer}
        optimal: {type: boolean}
        penalty: {type: number, description: "The total of penalties. Both are left out if the job has no penalties or the run no plan."}
        penalties: {type: object, additionalProperties: {type: number}, description: "What the plan costs in each penalty, by name."}
        changed: {type: integer}
        read_seconds: {type: number}
        solve_seconds: {type: number}
        write_seconds: {type: number}
        moves:
          type: array
          description: The first 100 changes. The ColoringRun node has them all.
          items:
            type: object
            required: [node, from, to]
            properties:
              node: {description: "The node's key, or its element ID."}
              from: {description: "The value before; null if there was none."}
              to: {description: The value after.}
