openapi: 3.1.0
info:
  title: Poolsight
  version: "1"
  description: >-
    Any agent answers for the whole fleet. Rates are per second for a whole service, sizes are for
    one replica, and what is unknown is absent. Later releases may add fields.
  license: {name: Apache-2.0, identifier: Apache-2.0}
security: [{}, {bearer: []}, {basic: []}]
paths:
  /:
    get:
      operationId: page
      summary: The diagnosis page.
      responses:
        "200": {description: The page., content: {text/html: {}}}
        "401": {description: The page without data. It asks for credentials., content: {text/html: {}}}
  /healthz:
    get:
      operationId: liveness
      summary: Whether the agent is alive.
      security: []
      responses:
        "200": {description: It is., content: {text/plain: {}}}
        "503": {description: Only a restart will help. The body says why., content: {text/plain: {}}}
  /readyz:
    get:
      operationId: readiness
      summary: Whether the agent's answers are current.
      security: []
      responses:
        "200": {description: They are., content: {text/plain: {}}}
        "503": {description: They are not. The body says why., content: {text/plain: {}}}
  /runbooks/{name}:
    get:
      operationId: runbook
      summary: What to do about an alert.
      security: []
      parameters:
        - {name: name, in: path, required: true, description: The alert's name followed by .md, schema: {type: string}}
      responses:
        "200": {description: The runbook., content: {text/plain: {}}}
        "404": {description: No runbook has that name., content: {application/json: {schema: {$ref: "#/components/schemas/Problem"}}}}
  /metrics:
    get:
      operationId: metrics
      summary: Prometheus metrics of this agent and of the services that it owns.
      responses:
        "200": {description: Prometheus text., content: {text/plain: {}}}
        "401": {$ref: "#/components/responses/Unauthorised"}
  /api/v1/services:
    get:
      operationId: services
      summary: The full report of every service, by name. `analyze --json` prints the same document.
      parameters:
        - {name: service, in: query, description: Only this service., schema: {type: string}}
      responses:
        "200": {description: The reports., content: {application/json: {schema: {$ref: "#/components/schemas/Services"}}}}
        "400": {$ref: "#/components/responses/BadRequest"}
        "401": {$ref: "#/components/responses/Unauthorised"}
        "404": {$ref: "#/components/responses/NoSuchService"}
  /api/v1/fleet:
    get:
      operationId: fleet
      summary: One short row for each service, most urgent first.
      responses:
        "200": {description: The rows., content: {application/json: {schema: {$ref: "#/components/schemas/FleetSummary"}}}}
        "400": {$ref: "#/components/responses/BadRequest"}
        "401": {$ref: "#/components/responses/Unauthorised"}
  /api/v1/what-if:
    get:
      operationId: whatIf
      summary: One service as it is and as it would be, with its curves. Nothing is changed.
      parameters:
        - {name: service, in: query, required: true, schema: {type: string}}
        - name: set
          in: query
          description: POOL=SIZE, with a size from 1 to 100000. POOL is a pool's name, or its kind when only one pool has it.
          schema: {type: array, maxItems: 64, items: {type: string, pattern: "^.+=[0-9]+$"}}
        - {name: replicas, in: query, schema: {type: integer, minimum: 1, maximum: 100000}}
        - {name: load, in: query, description: Requests per second., schema: {type: number, exclusiveMinimum: 0, maximum: 1000000000000}}
        - {name: mix, in: query, description: "ENDPOINT=SHARE, repeated or joined by commas. Endpoints that are left out share the rest as they do now.", schema: {type: array, items: {type: string}}}
        - name: set_in
          in: query
          style: deepObject
          description: set_in[SERVICE]=POOL=SIZE resizes a pool of another service. Up to 64 changes with replicas_in.
          schema: {type: object, additionalProperties: {type: string, pattern: "^.+=[0-9]+$"}}
        - name: replicas_in
          in: query
          style: deepObject
          description: replicas_in[SERVICE]=COUNT gives another service that many replicas.
          schema: {type: object, additionalProperties: {type: integer, minimum: 1, maximum: 100000}}
      responses:
        "200": {description: The answer., content: {application/json: {schema: {$ref: "#/components/schemas/ServiceView"}}}}
        "400": {$ref: "#/components/responses/BadRequest"}
        "401": {$ref: "#/components/responses/Unauthorised"}
        "404": {$ref: "#/components/responses/NoSuchService"}
        "429": {description: Too many questions at once. See Retry-After., content: {application/json: {schema: {$ref: "#/components/schemas/Problem"}}}}
  /api/v1/openapi.json:
    get:
      operationId: description
      summary: This description.
      responses:
        "200": {description: OpenAPI 3.1., content: {application/json: {}}}
        "401": {$ref: "#/components/responses/Unauthorised"}
components:
  securitySchemes:
    bearer: {type: http, scheme: bearer}
    basic: {type: http, scheme: basic}
  responses:
    BadRequest: {description: A parameter is unknown or out of bounds., content: {application/json: {schema: {$ref: "#/components/schemas/Problem"}}}}
    Unauthorised: {description: Credentials are missing or wrong., content: {application/json: {schema: {$ref: "#/components/schemas/Problem"}}}}
    NoSuchService: {description: No service has that name., content: {application/json: {schema: {$ref: "#/components/schemas/Problem"}}}}
  schemas:
    Problem:
      type: object
      required: [error]
      properties:
        error: {type: string, description: What is wrong and what to do.}
    Services:
      type: object
      required: [services]
      properties:
        services: {type: array, items: {$ref: "#/components/schemas/ServiceReport"}}
    FleetSummary:
      type: object
      required: [services]
      properties:
        not_ready: {type: string, description: Why the list may be old or incomplete. Absent when the agent is ready.}
        services: {type: array, items: {$ref: "#/components/schemas/Row"}}
    Row:
      type: object
      description: Fields of ServiceReport and Load, with the most severe finding.
      required: [service, state, verdict, headroom_in_doubt]
      properties:
        service: {type: string}
        state: {$ref: "#/components/schemas/State"}
        verdict: {type: string}
        demand_per_second: {type: number}
        utilisation: {type: number}
        headroom_in_doubt: {type: boolean, description: The service is in trouble though its figures do not show it full. Do not read them as room.}
        seconds_until_saturation: {type: number}
        saturation_throughput_per_second: {$ref: "#/components/schemas/Estimate"}
        limit: {$ref: "#/components/schemas/LayerRef"}
        origin: {$ref: "#/components/schemas/LayerRef"}
        finding_code: {type: string}
        finding_severity: {$ref: "#/components/schemas/Severity"}
    Plan:
      type: object
      description: A load at one service, carried down its calls, with all other load as it is.
      required: [service, load_per_second, verdict, limits, changes, demand_per_second, caveats]
      properties:
        service: {type: string}
        load_per_second: {type: number}
        verdict: {type: string}
        carried: {type: boolean, description: Whether the load is carried with no change. Absent if that cannot be told.}
        limits: {type: array, items: {$ref: "#/components/schemas/Limit"}, description: "What runs out, in order, up to the first thing that has room."}
        more_limits: {type: integer, description: How many of those were left off the end.}
        changes: {type: array, items: {$ref: "#/components/schemas/Change"}, description: The fewest with which the load does not put the service at risk.}
        changed_saturation_per_second: {type: number, description: The service's saturation throughput with them.}
        demand_per_second: {type: object, additionalProperties: {type: number}, description: What each called service would be asked for.}
        caveats: {type: array, items: {type: string}}
    Limit:
      type: object
      required: [layer, at_per_second, message]
      properties:
        layer: {$ref: "#/components/schemas/LayerRef"}
        at_per_second: {type: number, description: "The load on the service asked about at which this runs out, once those before it are mended."}
        message: {type: string}
    Change:
      type: object
      description: A pool's size, a database's cores or connections, or the replicas of a layer of kind service. A downstream layer goes from 1 to how many times as much it must complete.
      required: [layer, from, to, message]
      properties:
        layer: {$ref: "#/components/schemas/LayerRef"}
        from: {type: number}
        to: {type: number}
        message: {type: string}
    ServiceView:
      type: object
      required: [current, curves, headroom_in_doubt]
      properties:
        current: {$ref: "#/components/schemas/ServiceReport"}
        what_if: {$ref: "#/components/schemas/ServiceReport", description: With undamped advice. Absent when nothing was asked.}
        plan: {$ref: "#/components/schemas/Plan"}
        curves: {$ref: "#/components/schemas/Curves"}
        map: {$ref: "#/components/schemas/ServiceMap", description: As things are now. Absent for a service that stands alone.}
        headroom_in_doubt: {type: boolean, description: The service is in trouble though its figures do not show it full. Do not read them as room.}
    ServiceMap:
      type: object
      description: The service with its most urgent callers and costliest callees and the paths to its limit and origin.
      required: [nodes, edges, callers_left_out, callees_left_out]
      properties:
        nodes: {type: array, items: {$ref: "#/components/schemas/MapNode"}, description: The service itself comes first.}
        edges: {type: array, items: {$ref: "#/components/schemas/MapEdge"}}
        callers_left_out: {type: integer}
        callees_left_out: {type: integer}
    MapNode:
      type: object
      required: [name, kind, utilisation_is_bound, limit, origin]
      properties:
        name: {type: string}
        kind: {$ref: "#/components/schemas/MapNodeKind"}
        state: {$ref: "#/components/schemas/State"}
        utilisation: {type: number, description: A service's load over its capacity or the busy share of a database's cores.}
        utilisation_is_bound: {type: boolean, description: The interval is too wide for one figure and this is the most that it can be.}
        limit: {type: boolean}
        origin: {type: boolean}
    MapNodeKind: {type: string, enum: [service, database, target], description: A target is an address that no service was matched to.}
    MapEdge:
      type: object
      required: [from, to, on_path]
      properties:
        from: {type: integer, description: An index into the nodes.}
        to: {type: integer}
        per_second: {type: number}
        seconds: {type: number}
        on_path: {type: boolean, description: It leads to the limit or to the origin of a trouble.}
    Curves:
      type: object
      required: [predicted, observed, series]
      properties:
        predicted: {type: array, items: {$ref: "#/components/schemas/Point"}, description: With the sizes and replicas asked about.}
        observed: {type: array, items: {$ref: "#/components/schemas/Point"}}
        series: {type: array, items: {$ref: "#/components/schemas/SeriesPoint"}, description: Up to 30 points of the window as measured and oldest first. No question changes it.}
    SeriesPoint:
      type: object
      description: Means since the point before.
      required: [epoch_seconds, pools]
      properties:
        epoch_seconds: {type: integer}
        demand_per_second: {type: number, description: Completions and failures plus the growth of the backlog. Absent while callers queue out of sight.}
        throughput_per_second: {type: number}
        failures_per_second: {type: number}
        latency_seconds: {type: number, description: Of the requests that succeeded.}
        in_flight: {type: number, description: Requests under way in one replica.}
        pools: {type: array, items: {$ref: "#/components/schemas/PoolPoint"}, description: The five with most callers waiting or slots in use.}
    PoolPoint:
      type: object
      required: [pool]
      properties:
        pool: {type: string}
        hold_seconds: {type: number, description: Of the borrows that ended.}
        busy: {type: number, description: Slots in use in one replica.}
        waiting: {type: number, description: Callers queued over all replicas.}
    Point:
      type: object
      required: [load_per_second, throughput_per_second]
      properties:
        load_per_second: {type: number}
        throughput_per_second: {type: number}
        low_per_second: {type: number, description: Lower end of the 90% interval.}
        high_per_second: {type: number, description: Upper end of the 90% interval.}
        latency_seconds: {type: number, description: Without the wait for a request thread.}
    State: {type: string, enum: [learning, ok, at_risk, saturated, stale]}
    Severity: {type: string, enum: [critical, warning, info]}
    ServiceReport:
      type: object
      required: [service, state, verdict, replicas, observed_at_epoch_seconds, pools, findings]
      properties:
        service: {type: string}
        state: {$ref: "#/components/schemas/State"}
        verdict: {type: string, description: One sentence for someone on call.}
        reason: {type: string, description: What is missing when the state is learning or stale.}
        replicas: {type: integer}
        observed_at_epoch_seconds: {type: integer, description: Time of the newest data.}
        throughput_per_second: {type: number, description: Completions as measured.}
        saturation_throughput_per_second: {$ref: "#/components/schemas/Estimate", description: The most that the service can complete.}
        predicted_throughput_per_second: {type: number, description: What would complete under the load asked about or else today's.}
        limit: {$ref: "#/components/schemas/LayerRef", description: What runs out and so must get bigger.}
        bottleneck: {$ref: "#/components/schemas/LayerRef", description: The layer whose speed moves throughput most.}
        origin: {$ref: "#/components/schemas/LayerRef", description: Where its trouble starts if that is in something that it calls.}
        calls: {type: array, items: {$ref: "#/components/schemas/CallReport"}}
        databases: {type: array, items: {$ref: "#/components/schemas/DatabaseReport"}}
        load: {$ref: "#/components/schemas/Load"}
        trust: {$ref: "#/components/schemas/Trust"}
        cpu: {$ref: "#/components/schemas/Cpu"}
        downstream: {$ref: "#/components/schemas/Downstream"}
        replica_spread: {$ref: "#/components/schemas/ReplicaSpread"}
        reliability: {$ref: "#/components/schemas/Reliability"}
        mix: {$ref: "#/components/schemas/MixReport"}
        speed_ups: {type: array, items: {$ref: "#/components/schemas/SpeedUp"}, description: The cheapest way to the configured target throughput.}
        recommended_replicas: {type: integer, description: Replicas to run if no pool is resized.}
        needed_replicas: {type: integer, description: "The least that would do, before damping and any reserve."}
        pools: {type: array, items: {$ref: "#/components/schemas/PoolReport"}}
        findings: {type: array, items: {$ref: "#/components/schemas/Finding"}}
    MixReport:
      type: object
      description: Who uses the service, for the mix of about the last minute or the one asked about.
      required: [summary, costs_separated, endpoints]
      properties:
        summary: {type: string, description: Who uses the limit.}
        costs_separated: {type: boolean, description: False where the mix has not varied enough to tell the shares of the limit.}
        endpoints: {type: array, items: {$ref: "#/components/schemas/Endpoint"}, description: The greatest user of the limit first.}
    Endpoint:
      type: object
      required: [endpoint, request_ratio, limit_ratio, pools]
      properties:
        endpoint: {type: string, description: "The route, after its method if it has several; (other) for the pooled rest."}
        request_ratio: {type: number, description: Its share of the requests.}
        limit_ratio: {type: number, description: Its share of the time at the limit.}
        cpu_seconds: {type: number, description: Processor time of one request.}
        pools: {type: array, items: {$ref: "#/components/schemas/PoolCost"}}
    PoolCost:
      type: object
      required: [pool, visits, hold_seconds]
      properties:
        pool: {type: string}
        visits: {type: number, description: Of one request.}
        hold_seconds: {type: number, description: "Of one request over all its visits, with no waiting."}
    Estimate:
      type: object
      description: A figure with its 90% interval.
      required: [estimate, low, high]
      properties:
        estimate: {type: number}
        low: {type: number}
        high: {type: number}
    LayerRef:
      type: object
      required: [kind]
      properties:
        kind: {type: string, description: "A pool's kind, cpu, downstream, database, or service for a service as a whole."}
        pool: {type: string, description: For downstream it is the pool above.}
        service: {type: string, description: The called service that has it.}
        database: {type: string}
        path: {type: array, items: {type: string}, description: From this service to that service or database.}
    DatabaseReport:
      type: object
      description: The database behind one pool.
      required: [pool, match]
      properties:
        database: {type: string, description: Absent if the match is ambiguous.}
        kind: {type: string, description: "postgresql, mysql, or a kind of your own catalogue."}
        pool: {type: string}
        match: {type: string, description: "config, traffic or ambiguous."}
        candidates: {type: array, items: {type: string}, description: The databases that follow a pool whose match is ambiguous.}
        per_second: {type: number, description: The pool's borrows.}
        cpu_seconds_per_borrow: {type: number}
        cores: {type: number}
        utilisation: {type: number, description: Of the cores by all clients.}
        max_connections: {type: integer}
        connections: {type: integer, description: Open from all clients.}
        budget_connections: {type: integer, description: What the limit leaves for the linked pools.}
    CallReport:
      type: object
      required: [target, match]
      properties:
        target: {type: string, description: As the caller's metrics name it.}
        service: {type: string, description: The service that answers there.}
        match: {type: string, description: "name, config, ambiguous, rate_mismatch, forbidden or none."}
        candidates: {type: array, items: {type: string}, description: Services that were considered and not chosen.}
        per_second: {type: number}
        per_request: {type: number}
        seconds: {type: number, description: Mean time of one call.}
        time_ratio: {type: number, description: Its share of a request's time.}
        allows_per_second: {type: number, description: The caller's requests that all behind the target could carry.}
    Load:
      type: object
      required: [demand_per_second, demand_is_lower_bound, peak_per_second]
      properties:
        demand_per_second: {type: number, description: Arrivals with failed and queued ones or else the load asked about.}
        demand_is_lower_bound: {type: boolean, description: True when some arrivals cannot be seen.}
        peak_per_second: {type: number, description: The demand that advice is sized for.}
        utilisation: {type: number, description: Demand over saturation throughput.}
        seconds_until_saturation: {type: number, description: Absent unless load is clearly rising.}
        latency_seconds: {type: number, description: Measured without the wait for a request thread.}
        predicted_latency_seconds: {type: number, description: With that wait. Absent above saturation.}
    Trust:
      type: object
      required: [confidence, highest_load_ratio, fitted_since_epoch_seconds]
      properties:
        confidence: {type: number, description: From 0 to 1.}
        highest_load_ratio: {type: number, description: The highest throughput fitted over saturation throughput.}
        fitted_since_epoch_seconds: {type: integer, description: Start of the data in the fit.}
        wait_error_ratio: {type: number, description: How far recent predictions of wait were from what happened.}
        latency_error_ratio: {type: number, description: The same for latency.}
        capacity_change_ratio: {type: number, description: Capacity now over capacity before the last deploy or shift.}
    Cpu:
      type: object
      description: The processor of one replica.
      required: [cores, seconds_per_request, utilisation, elasticity]
      properties:
        cores: {type: number}
        seconds_per_request: {type: number}
        utilisation: {type: number}
        elasticity: {type: number}
        throttled_ratio: {type: number}
    Downstream:
      type: object
      description: An unmeasured layer beneath a pool that all replicas share.
      required: [pool, servers, service_time_seconds, capacity_per_second, elasticity]
      properties:
        pool: {type: string}
        servers: {type: integer, description: How many calls it works on at once.}
        service_time_seconds: {type: number}
        capacity_per_second: {type: number}
        elasticity: {type: number}
    ReplicaSpread:
      type: object
      required: [gini, first_to_saturate]
      properties:
        gini: {type: number, description: How unequal the replicas are. 0 is equal.}
        first_to_saturate: {type: string}
        wait_lower_seconds: {type: number, description: A bound where the replicas drain one queue.}
        wait_upper_seconds: {type: number, description: A bound where the replicas drain one queue.}
    Reliability:
      type: object
      description: Pauses and restarts of one replica and the saturation throughput that they leave.
      required: [capacity_with_outages_per_second]
      properties:
        seconds_between_pauses: {type: number}
        pause_seconds: {type: number}
        seconds_between_restarts: {type: number}
        restart_seconds: {type: number}
        capacity_with_outages_per_second: {type: number}
        capacity_with_one_replica_lost_per_second: {type: number}
    SpeedUp:
      type: object
      required: [layer, factor, cost]
      properties:
        layer: {$ref: "#/components/schemas/LayerRef"}
        factor: {type: number, description: How many times as fast.}
        cost: {type: number, description: In the configured units.}
    PoolReport:
      type: object
      required: [pool, kind, observed]
      properties:
        pool: {type: string}
        kind: {type: string}
        parent: {type: string, description: The pool whose work uses this one.}
        size: {type: integer, description: Absent when unknown or unbounded.}
        visits: {type: number, description: Borrows for each request of its parent.}
        service_time_seconds: {type: number, description: Its own time for one borrow without the pools beneath it.}
        stable: {type: boolean, description: False when its queue grows.}
        eff_score: {type: number, description: A rate. The layer with the lowest is the likeliest bottleneck.}
        elasticity: {type: number, description: Percent of throughput gained by making it 1% faster.}
        recommended_size: {type: integer}
        observed: {$ref: "#/components/schemas/Observed"}
        predicted: {$ref: "#/components/schemas/Predicted"}
        advice: {$ref: "#/components/schemas/Advice"}
        consumer: {$ref: "#/components/schemas/Consumer"}
        link: {$ref: "#/components/schemas/Link"}
    Consumer:
      type: object
      description: A listener's backlog and partitions, over all replicas.
      required: [stuck_threads]
      properties:
        lag_records: {type: number}
        arrivals_per_second: {type: number, description: Without a backlog that came all at once.}
        drain_seconds: {type: number, description: Until it has caught up. Absent if it is not catching up.}
        partitions: {type: integer}
        effective_threads: {type: number, description: How many threads with equal shares would carry as much.}
        needed_partitions: {type: integer, description: The least that carry the peak with headroom.}
        stuck_threads: {type: integer}
    Link:
      type: object
      description: How an executor, or a pool that its tasks borrow from, is tied to the requests.
      required: [kind, decided, held_ratios, summary]
      properties:
        kind: {type: string, description: "awaited, parallel, asynchronous, fire_and_forget, background or borrowed."}
        decided: {type: boolean, description: False while load has been too steady to tell whether its tasks follow the requests.}
        held_ratios: {type: object, additionalProperties: {type: number}, description: "By pool, the share of this one's time that a slot of that pool is held for."}
        summary: {type: string}
    Observed:
      type: object
      description: What was measured lately.
      properties:
        throughput_per_second: {type: number}
        utilisation: {type: number}
        waiting: {type: number, description: Callers queued over all replicas.}
        hold_seconds: {type: number}
        wait_seconds: {type: number}
        variability: {type: number, description: Squared coefficient of variation of the hold time.}
    Predicted:
      type: object
      description: What the model expects at the service's demand.
      required: [utilisation]
      properties:
        utilisation: {type: number}
        seconds_per_request: {type: number, description: Its own time in one request without waiting.}
        wait_seconds: {type: number, description: Absent when unstable.}
        wait_p99_seconds: {type: number}
        rejection_probability: {type: number}
        unstable_above_per_second: {type: number, description: The load on the service at which this queue starts to grow.}
        shared_pool_saves_slots: {type: integer, description: Slots saved at equal wait if the replicas shared one pool.}
        normal_utilisation: {type: number, description: Share of slots held at saturation.}
        effective_utilisation: {type: number, description: Share of slots doing this pool's own work at saturation.}
    Advice:
      type: object
      required: [low, high, needed_size, floor, bound_by, safe_to_apply, reason]
      properties:
        low: {type: integer, description: Smallest size that is good enough to leave alone.}
        high: {type: integer, description: Largest such size.}
        needed_size: {type: integer, description: The recommendation before damping and budgets.}
        floor: {type: integer, description: The least that the minimum and the deadlock rule allow.}
        predicted_gain_ratio: {type: number, description: Gain in saturation throughput with all of the service's advice applied.}
        bound_by: {type: string, description: The constraint that decided the size.}
        setting: {type: string, description: The line to change with its value.}
        safe_to_apply: {type: boolean}
        reason: {type: string}
        benefit: {type: string, description: "For a cut, what it is for: budget, maximum, contention, pipeline or unused."}
        trial: {type: boolean, description: True for a growth whose gain the data cannot promise. Otherwise absent.}
    Finding:
      type: object
      required: [code, severity, message, evidence]
      properties:
        code: {type: string}
        severity: {$ref: "#/components/schemas/Severity"}
        pool: {type: string}
        message: {type: string}
        evidence: {type: object, additionalProperties: {type: number}, description: The numbers behind the message. Keys carry units.}
