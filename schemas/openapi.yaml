openapi: 3.1.0
info:
  title: ssld serve
  version: "1"
  description: >-
    Reading needs no token, except for a view of a whole plan. Later releases may add fields to a response.
    A sidecar on loopback without a token answers 403 to any Host but localhost, a loopback address, or one that
    --trusted-host lists.


    The open routes give the keys of moved nodes and the text of errors only to a request that shows the token, that is for
    localhost and has not been forwarded, or that is for a name which --trusted-host lists. Any other request gets no moves,
    and a fixed sentence for each error. Once SSLD_READ_TOKEN or SSLD_LINK_SECRET is set, only a token counts.
    They never name a shared node: an error is cut where it would.


    A route under /jobs answers 400 to a query parameter that names a run where it takes none or belongs in the body, that is a misspelling
    of one of its own, or that is given twice with different values. Any other parameter that a route does not read is
    ignored, and is named in the response header Ssld-Ignored-Parameters.
tags:
  - name: views
    description: >-
      The views of a whole plan. They need the token when one is set, as a bearer token or as the Basic password with any
      user name. The read token opens them too. A sidecar without either answers 403 if it listens beyond loopback or the request was forwarded by a proxy,
      as every sidecar does to a web page from another origin, unless a person follows a link on it. The answer is 404 for an unknown job or a page beyond the last,
      409 if the graph does not fit the job, and 503 if the database is unavailable or the read takes more than a minute.
      Requests share their reads. A slow read is kept for up to two minutes, or until the job's next run. A check is kept only until the next commit.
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
      summary: Whether the last look at the database succeeded, and the database has planned the jobs' statements.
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
        "400": {$ref: "#/components/responses/Error"}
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
        The token is needed when one is set. A sidecar without one answers 403 if it listens beyond loopback or the request
        was forwarded by a proxy, as every sidecar does to a web page from another origin.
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
                mode: {type: string, enum: [optimize, repair, draft, publish]}
                draft_name: {type: string, description: "The draft that the mode draft saves, or that the mode publish writes."}
                draft_id: {type: string, description: "In the mode publish, the id that the draft must have."}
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
  /jobs/{name}/plan:
    get:
      summary: The stored plan, with the nodes and the load of each color, and the penalties.
      tags: [views]
      security: [{token: []}, {password: []}, {}]
      parameters:
        - $ref: "#/components/parameters/Name"
        - $ref: "#/components/parameters/Page"
        - $ref: "#/components/parameters/NewerThan"
      responses:
        "200": {$ref: "#/components/responses/Page"}
        "400": {$ref: "#/components/responses/Refusal"}
        "401": {$ref: "#/components/responses/Refusal"}
        "403": {$ref: "#/components/responses/Refusal"}
        "404": {$ref: "#/components/responses/Refusal"}
        "409": {$ref: "#/components/responses/Refusal"}
        "503": {$ref: "#/components/responses/Refusal"}
  /jobs/{name}/plan.csv:
    get:
      summary: The stored plan as the file that ssld apply takes.
      tags: [views]
      security: [{token: []}, {password: []}, {}]
      parameters:
        - $ref: "#/components/parameters/Name"
        - $ref: "#/components/parameters/NewerThan"
      responses:
        "200":
          description: A row for each node, with the columns key, color, previous and planned. The last three all hold the stored value.
          content:
            text/csv: {}
        "400": {$ref: "#/components/responses/Refusal"}
        "401": {$ref: "#/components/responses/Refusal"}
        "403": {$ref: "#/components/responses/Refusal"}
        "404": {$ref: "#/components/responses/Refusal"}
        "409": {$ref: "#/components/responses/Refusal"}
        "503": {$ref: "#/components/responses/Refusal"}
  /jobs/{name}/nodes:
    get:
      summary: The job's nodes, or those of a color, or those that a search finds.
      description: >-
        The answer is also 404 for a color that the job does not have.
      tags: [views]
      security: [{token: []}, {password: []}, {}]
      parameters:
        - $ref: "#/components/parameters/Name"
        - {name: q, in: query, description: "A part of the key, in upper or lower case.", schema: {type: string}}
        - {name: color, in: query, description: "A color that the nodes occupy, written like the key of a node.", schema: {type: string}}
        - {name: uncolored, in: query, description: "Whether to list only the nodes without a color of the job.", schema: {type: boolean, default: false}}
        - $ref: "#/components/parameters/Page"
        - $ref: "#/components/parameters/NewerThan"
      responses:
        "200": {$ref: "#/components/responses/Page"}
        "303": {description: "The search found exactly one node, and Location leads to its explanation."}
        "400": {$ref: "#/components/responses/Refusal"}
        "401": {$ref: "#/components/responses/Refusal"}
        "403": {$ref: "#/components/responses/Refusal"}
        "404": {$ref: "#/components/responses/Refusal"}
        "409": {$ref: "#/components/responses/Refusal"}
        "503": {$ref: "#/components/responses/Refusal"}
  /jobs/{name}/node:
    get:
      summary: Why a node has its color, and which others it could take.
      description: >-
        The answer is also 404 if no node has the key.
      tags: [views]
      security: [{token: []}, {password: []}, {}]
      parameters:
        - $ref: "#/components/parameters/Name"
        - {name: key, in: query, required: true, description: 'The key, or the element ID. Double quotes mark text, so "17" is not the number 17.', schema: {type: string}}
        - $ref: "#/components/parameters/NewerThan"
      responses:
        "200": {$ref: "#/components/responses/Page"}
        "400": {$ref: "#/components/responses/Refusal"}
        "401": {$ref: "#/components/responses/Refusal"}
        "403": {$ref: "#/components/responses/Refusal"}
        "404": {$ref: "#/components/responses/Refusal"}
        "409": {$ref: "#/components/responses/Refusal"}
        "503": {$ref: "#/components/responses/Refusal"}
  /jobs/{name}/check:
    get:
      summary: The faults of the stored plan, and the nodes and pairs that cost the most.
      tags: [views]
      security: [{token: []}, {password: []}, {}]
      parameters:
        - $ref: "#/components/parameters/Name"
        - $ref: "#/components/parameters/NewerThan"
      responses:
        "200": {$ref: "#/components/responses/Page"}
        "400": {$ref: "#/components/responses/Refusal"}
        "401": {$ref: "#/components/responses/Refusal"}
        "403": {$ref: "#/components/responses/Refusal"}
        "404": {$ref: "#/components/responses/Refusal"}
        "409": {$ref: "#/components/responses/Refusal"}
        "503": {$ref: "#/components/responses/Refusal"}
  /jobs/{name}/history:
    get:
      summary: The job's latest 1,000 runs, with a link to the moves of each.
      tags: [views]
      security: [{token: []}, {password: []}, {}]
      parameters:
        - $ref: "#/components/parameters/Name"
        - $ref: "#/components/parameters/Page"
        - $ref: "#/components/parameters/NewerThan"
      responses:
        "200": {$ref: "#/components/responses/Page"}
        "400": {$ref: "#/components/responses/Refusal"}
        "401": {$ref: "#/components/responses/Refusal"}
        "403": {$ref: "#/components/responses/Refusal"}
        "404": {$ref: "#/components/responses/Refusal"}
        "503": {$ref: "#/components/responses/Refusal"}
  /jobs/{name}/moves:
    get:
      summary: One run, with its moves.
      description: >-
        The answer is also 404 for a run that the history does not have.
      tags: [views]
      security: [{token: []}, {password: []}, {}]
      parameters:
        - $ref: "#/components/parameters/Name"
        - {name: run, in: query, required: true, description: "The ID of the run.", schema: {type: string}}
        - $ref: "#/components/parameters/Page"
        - $ref: "#/components/parameters/NewerThan"
      responses:
        "200": {$ref: "#/components/responses/Page"}
        "400": {$ref: "#/components/responses/Refusal"}
        "401": {$ref: "#/components/responses/Refusal"}
        "403": {$ref: "#/components/responses/Refusal"}
        "404": {$ref: "#/components/responses/Refusal"}
        "503": {$ref: "#/components/responses/Refusal"}
  /jobs/{name}/gantt:
    get:
      summary: A Gantt chart of the stored plan, for a job with nodes.duration.
      description: >-
        A large chart has several pages, which link to each other. The answer is also 404 for a job without durations.
      tags: [views]
      security: [{token: []}, {password: []}, {}]
      parameters:
        - $ref: "#/components/parameters/Name"
        - {name: rows, in: query, description: "Which page of rows to show.", schema: {type: integer, minimum: 1, default: 1}}
        - {name: part, in: query, description: "Which part of their time to show.", schema: {type: integer, minimum: 1, default: 1}}
        - {name: find, in: query, description: "A name, or a part of one. Only those rows and the orders of those nodes are shown.", schema: {type: string}}
        - {name: fit, in: query, description: "Whether to squeeze the time axis into the window.", schema: {type: boolean, default: false}}
        - $ref: "#/components/parameters/NewerThan"
      responses:
        "200": {$ref: "#/components/responses/Page"}
        "400": {$ref: "#/components/responses/Refusal"}
        "401": {$ref: "#/components/responses/Refusal"}
        "403": {$ref: "#/components/responses/Refusal"}
        "404": {$ref: "#/components/responses/Refusal"}
        "409": {$ref: "#/components/responses/Refusal"}
        "503": {$ref: "#/components/responses/Refusal"}
  /jobs/{name}/grid:
    get:
      summary: The stored plan as a timetable, with a table for each day and a row for each room.
      tags: [views]
      security: [{token: []}, {password: []}, {}]
      parameters:
        - $ref: "#/components/parameters/Name"
        - $ref: "#/components/parameters/Page"
        - $ref: "#/components/parameters/NewerThan"
      responses:
        "200": {$ref: "#/components/responses/Page"}
        "400": {$ref: "#/components/responses/Refusal"}
        "401": {$ref: "#/components/responses/Refusal"}
        "403": {$ref: "#/components/responses/Refusal"}
        "404": {$ref: "#/components/responses/Refusal"}
        "409": {$ref: "#/components/responses/Refusal"}
        "503": {$ref: "#/components/responses/Refusal"}
  /jobs/{name}/drafts:
    get:
      summary: The job's drafts.
      tags: [views]
      security: [{token: []}, {password: []}, {}]
      parameters:
        - $ref: "#/components/parameters/Name"
      responses:
        "200": {$ref: "#/components/responses/Page"}
        "400": {$ref: "#/components/responses/Refusal"}
        "401": {$ref: "#/components/responses/Refusal"}
        "403": {$ref: "#/components/responses/Refusal"}
        "404": {$ref: "#/components/responses/Refusal"}
        "503": {$ref: "#/components/responses/Refusal"}
  /jobs/{name}/drafts/{draft}/{view}:
    get:
      summary: A draft beside the stored plan, or one of the views of a plan for a draft, with that view's parameters.
      tags: [views]
      security: [{token: []}, {password: []}, {}]
      parameters:
        - $ref: "#/components/parameters/Name"
        - $ref: "#/components/parameters/Draft"
        - {name: view, in: path, required: true, schema: {type: string, enum: [diff, plan, plan.csv, grid, gantt, nodes, node, check]}}
        - {name: q, in: query, schema: {type: string}}
        - {name: color, in: query, schema: {type: string}}
        - {name: uncolored, in: query, schema: {type: boolean}}
        - {name: key, in: query, schema: {type: string}}
        - {name: rows, in: query, schema: {type: integer}}
        - {name: part, in: query, schema: {type: integer}}
        - {name: fit, in: query, schema: {type: boolean}}
        - {name: find, in: query, schema: {type: string}}
        - $ref: "#/components/parameters/Page"
        - $ref: "#/components/parameters/NewerThan"
      responses:
        "200": {$ref: "#/components/responses/Page"}
        "400": {$ref: "#/components/responses/Refusal"}
        "401": {$ref: "#/components/responses/Refusal"}
        "403": {$ref: "#/components/responses/Refusal"}
        "404": {$ref: "#/components/responses/Refusal"}
        "409": {$ref: "#/components/responses/Refusal"}
        "503": {$ref: "#/components/responses/Refusal"}
  /jobs/{name}/drafts/{draft}/publish:
    post:
      summary: The form on a draft's page. A program publishes with POST /jobs/{name}/runs.
      security: [{token: []}, {password: []}, {}]
      parameters:
        - $ref: "#/components/parameters/Name"
        - $ref: "#/components/parameters/Draft"
      requestBody:
        content:
          application/x-www-form-urlencoded:
            schema: {type: object, required: [id, form_token], properties: {id: {type: string}, form_token: {type: string}}}
      responses:
        "303": {description: "The request is stored, and Location leads to its run or to the list of runs."}
        "400": {$ref: "#/components/responses/Refusal"}
        "401": {$ref: "#/components/responses/Refusal"}
        "403": {$ref: "#/components/responses/Refusal"}
        "404": {$ref: "#/components/responses/Refusal"}
        "503": {$ref: "#/components/responses/Refusal"}
  /jobs/{name}/agenda:
    get:
      summary: The nodes of one shared node or resource, as a page. A signed link needs no token.
      tags: [views]
      security: [{token: []}, {password: []}, {}]
      parameters:
        - $ref: "#/components/parameters/Name"
        - $ref: "#/components/parameters/Label"
        - $ref: "#/components/parameters/Key"
        - $ref: "#/components/parameters/Version"
        - $ref: "#/components/parameters/Signature"
      responses:
        "200":
          description: The agenda.
          content:
            text/html: {}
        "400": {$ref: "#/components/responses/Refusal"}
        "401": {$ref: "#/components/responses/Refusal"}
        "403": {$ref: "#/components/responses/Refusal"}
        "404": {$ref: "#/components/responses/Refusal"}
        "503": {$ref: "#/components/responses/Refusal"}
  /jobs/{name}/agenda.csv:
    get:
      summary: The nodes of one shared node or resource, as a CSV file. A signed link needs no token.
      tags: [views]
      security: [{token: []}, {password: []}, {}]
      parameters:
        - $ref: "#/components/parameters/Name"
        - $ref: "#/components/parameters/Label"
        - $ref: "#/components/parameters/Key"
        - $ref: "#/components/parameters/Version"
        - $ref: "#/components/parameters/Signature"
      responses:
        "200":
          description: The agenda.
          content:
            text/csv: {}
        "400": {$ref: "#/components/responses/Refusal"}
        "401": {$ref: "#/components/responses/Refusal"}
        "403": {$ref: "#/components/responses/Refusal"}
        "404": {$ref: "#/components/responses/Refusal"}
        "503": {$ref: "#/components/responses/Refusal"}
  /jobs/{name}/agenda.ics:
    get:
      summary: The nodes of one shared node or resource, as a calendar feed. A signed link needs no token.
      tags: [views]
      security: [{token: []}, {password: []}, {}]
      parameters:
        - $ref: "#/components/parameters/Name"
        - $ref: "#/components/parameters/Label"
        - $ref: "#/components/parameters/Key"
        - $ref: "#/components/parameters/Version"
        - $ref: "#/components/parameters/Signature"
      responses:
        "200":
          description: The agenda.
          content:
            text/calendar: {}
        "400": {$ref: "#/components/responses/Refusal"}
        "401": {$ref: "#/components/responses/Refusal"}
        "403": {$ref: "#/components/responses/Refusal"}
        "404": {$ref: "#/components/responses/Refusal"}
        "503": {$ref: "#/components/responses/Refusal"}
components:
  securitySchemes:
    token: {type: http, scheme: bearer}
    password: {type: http, scheme: basic}
  parameters:
    Name: {name: name, in: path, required: true, schema: {type: string}}
    Draft: {name: draft, in: path, required: true, schema: {type: string}}
    Label: {name: label, in: query, required: true, description: "One of those under agendas in the job file.", schema: {type: string}}
    Key: {name: key, in: query, required: true, description: "The value of that label's key, written like the key of a node.", schema: {type: string}}
    Version: {name: version, in: query, description: "A part of a signed link.", schema: {type: string}}
    Signature: {name: signature, in: query, description: "A part of a signed link, which ssld agenda --links prints.", schema: {type: string}}
    Page: {name: page, in: query, description: "Which page of a long list to show.", schema: {type: integer, minimum: 1, default: 1}}
    NewerThan:
      name: newer_than
      in: query
      description: A time in milliseconds since 1970. A kept read that began no later than that is not used.
      schema: {type: integer}
  responses:
    Page:
      description: The page, which has no script and needs nothing from elsewhere.
      content:
        text/html: {}
    Refusal:
      description: What is wrong, and what to do. A client that accepts text/html may get it as a page.
      content:
        application/json:
          schema: {$ref: "#/components/schemas/Error"}
        text/html: {}
    Text:
      description: Plain text.
      content:
        text/plain: {}
    Error:
      description: What is wrong, and what to do.
      content:
        application/json:
          schema: {$ref: "#/components/schemas/Error"}
  schemas:
    Error:
      type: object
      required: [error]
      properties:
        error: {type: string}
    Job:
      type: object
      required: [name, label, property, mode, colors, lower_bound, running, waiting_requests]
      properties:
        name: {type: string}
        state: {type: string, description: "One of unknown, held-up, failing, waiting, new and ok. Later releases may add others."}
        reason: {type: string, description: "A sentence that says why the job is in that state."}
        error: {type: string, description: "The error behind it, as far as an open route may give it."}
        since: {type: string, format: date-time, description: "When the state began, or the last success, if that is known."}
        end: {type: string, description: "For a job with time: when the plan of the last successful run ends."}
        waiting_notices: {type: integer}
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
        mode: {type: string, enum: [optimize, repair, undo, apply, publish, restore]}
        draft: {type: string, description: "The draft that the run saved or published."}
        held: {type: boolean, description: "Present if the plan was above approve_above, and so was not written."}
        restores: {type: string, description: "The run whose plan this one brought back."}
        status: {type: string, enum: [written, unchanged, dry-run, infeasible, not-found, failed]}
        scope: {type: string, enum: [local], description: "Present if the run checked only the changed nodes and those that it wrote. Its figures of the whole graph are then 0."}
        fallback_reason: {type: string, description: "Why a repair that was told of changed nodes read the whole graph."}
        seed: {type: integer, minimum: 0, description: "The seed of the run's search, if it was recorded."}
        route: {type: string, description: "A short text that names the searches of the run, if it was recorded."}
        error: {type: string, description: "As much of it as an open route may give. The view of the moves has all of it."}
        started_at: {type: string, format: date-time}
        finished_at: {type: string, format: date-time}
        nodes: {type: integer}
        conflicts: {type: integer}
        colors: {type: integer}
        highest_color: {type: integer, description: "With a palette, its place in that. With time, the steps from time.from or else from the first start."}
        end: {type: string, description: "For a job with time: when the last node ends, in ISO 8601."}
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
          description: >-
            The first 100 changes. The view of the moves and the ColoringRun node have the others. They are left out for
            a host name that --trusted-host does not list, unless the request shows the token.
          items:
            type: object
            required: [key, node, from, to]
            properties:
              key: {description: "The node's key, or its element ID."}
              node: {description: "The same as key."}
              from: {description: "The value before; null if there was none."}
              to: {description: The value after.}
              of: {type: string, description: "The kind of resource that changed. It is left out for a change of the color."}
