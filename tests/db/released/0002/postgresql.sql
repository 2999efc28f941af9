SET statement_timeout = 0;
SET lock_timeout = 0;
SET idle_in_transaction_session_timeout = 0;
SET client_encoding = 'UTF8';
SET standard_conforming_strings = on;
SELECT pg_catalog.set_config('search_path', '', false);
SET check_function_bodies = false;
SET xmloption = content;
SET client_min_messages = warning;
SET row_security = off;
SET default_tablespace = '';
SET default_table_access_method = heap;
CREATE TABLE public.replen_actions (
    id integer NOT NULL,
    done_at timestamp with time zone NOT NULL,
    done_by text NOT NULL,
    code text NOT NULL,
    text text NOT NULL
);
CREATE SEQUENCE public.replen_actions_id_seq
    AS integer
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;
ALTER SEQUENCE public.replen_actions_id_seq OWNED BY public.replen_actions.id;
CREATE TABLE public.replen_alembic_version (
    version_num character varying(32) NOT NULL
);
CREATE TABLE public.replen_decisions (
    id integer NOT NULL,
    recommendation_id bigint,
    decision text NOT NULL,
    quantity double precision,
    snooze_until date,
    decided_on date,
    decided_by text DEFAULT 'sql'::text NOT NULL,
    decided_at timestamp with time zone DEFAULT CURRENT_TIMESTAMP NOT NULL,
    outcome text,
    remark text,
    item_id integer,
    purchase_order_id integer,
    forced boolean DEFAULT false NOT NULL,
    CONSTRAINT replen_decisions_dates CHECK ((COALESCE((decided_on = decided_on), (decided_on IS NULL)) AND (date(decided_at) IS NOT NULL) AND COALESCE((snooze_until = snooze_until), (snooze_until IS NULL)))),
    CONSTRAINT replen_decisions_decision CHECK ((decision = ANY (ARRAY['approve'::text, 'reject'::text, 'receive'::text, 'cancel'::text, 'amend'::text]))),
    CONSTRAINT replen_decisions_quantity CHECK (((quantity > (0)::double precision) AND (quantity <= ('1000000000000'::numeric)::double precision)))
);
CREATE TABLE public.replen_lines (
    run_id integer NOT NULL,
    item_id integer NOT NULL,
    recommendation_id bigint NOT NULL,
    supplier text NOT NULL COLLATE pg_catalog."C",
    status text NOT NULL,
    quantity double precision NOT NULL,
    need double precision,
    due_date date,
    lead_time double precision,
    unit_cost double precision,
    pack_size double precision,
    moq double precision,
    stock double precision,
    on_order double precision,
    forecast_mean double precision,
    money_at_risk double precision NOT NULL,
    yearly_value double precision NOT NULL,
    xyz text NOT NULL,
    solver text NOT NULL,
    forecast text NOT NULL,
    review_due date,
    next_review date,
    outlook integer,
    reason text NOT NULL,
    rules text NOT NULL,
    assumed text NOT NULL,
    figures text,
    number integer DEFAULT 0 NOT NULL,
    from_location text DEFAULT ''::text NOT NULL COLLATE pg_catalog."C",
    currency text DEFAULT ''::text NOT NULL COLLATE pg_catalog."C",
    exchange_rate double precision
);
CREATE TABLE public.replen_purchase_orders (
    id integer NOT NULL,
    order_id text NOT NULL COLLATE pg_catalog."C",
    line text NOT NULL COLLATE pg_catalog."C",
    item_id integer NOT NULL,
    supplier text NOT NULL COLLATE pg_catalog."C",
    quantity double precision NOT NULL,
    ordered_date date,
    due_date date NOT NULL,
    status text NOT NULL,
    reference text NOT NULL COLLATE pg_catalog."C",
    origin text NOT NULL,
    first_seen date NOT NULL,
    load_id integer NOT NULL,
    unit_cost double precision,
    replaced_by integer,
    sent_at timestamp with time zone,
    by_hand boolean DEFAULT false NOT NULL,
    added_quantity double precision,
    added_load_id integer,
    added_on date,
    stated_quantity double precision,
    stated_due_date date,
    stated_status text,
    stated_received double precision,
    doubt text,
    doubt_since date,
    from_location text DEFAULT ''::text NOT NULL COLLATE pg_catalog."C",
    currency text DEFAULT ''::text NOT NULL COLLATE pg_catalog."C",
    exchange_rate double precision,
    outbox_id integer
);
CREATE TABLE public.replen_runs (
    id integer NOT NULL,
    as_of date NOT NULL,
    as_of_given boolean NOT NULL,
    scheduled boolean NOT NULL,
    status text NOT NULL,
    is_current boolean DEFAULT false NOT NULL,
    started_at timestamp with time zone NOT NULL,
    finished_at timestamp with time zone,
    settings json NOT NULL,
    calendar json,
    load_id integer,
    decision_id integer,
    summary json,
    error text,
    period_start date,
    ui_url text
);
CREATE VIEW public.replen_checked_decisions AS
 SELECT d.id,
    d.recommendation_id,
    d.decision,
    l.item_id,
    COALESCE(d.quantity, l.quantity) AS quantity,
        CASE
            WHEN (d.decision <> ALL (ARRAY['approve'::text, 'reject'::text])) THEN 'not-a-decision'::text
            WHEN (l.item_id IS NULL) THEN 'not-in-current-plan'::text
            WHEN (EXISTS ( SELECT 1
               FROM (public.replen_decisions e
                 JOIN public.replen_purchase_orders p ON ((p.id = e.purchase_order_id)))
              WHERE ((e.item_id = l.item_id) AND (e.decision = 'approve'::text) AND (p.status <> 'cancelled'::text) AND ((e.decided_on >= r.period_start) OR (e.id > r.decision_id)) AND ((e.recommendation_id = d.recommendation_id) OR (((e.recommendation_id / 100000000) % (1000000)::bigint) <> r.id))))) THEN 'already-approved'::text
            WHEN (d.decided_on < r.as_of) THEN 'before-the-plan'::text
            WHEN (d.decided_on > (GREATEST(r.as_of, CURRENT_DATE) + 14)) THEN 'decided-far-ahead'::text
            WHEN (d.snooze_until > (GREATEST(r.as_of, CURRENT_DATE) + 366)) THEN 'snoozed-too-long'::text
            WHEN (d.decision = 'reject'::text) THEN NULL::text
            WHEN (l.due_date IS NULL) THEN 'was-not-planned'::text
            WHEN (COALESCE(d.quantity, l.quantity) = (0)::double precision) THEN 'nothing-to-order'::text
            WHEN ((NOT d.forced) AND ((COALESCE(d.quantity, l.quantity) < l.moq) OR (abs(((COALESCE(d.quantity, l.quantity) / l.pack_size) - round((COALESCE(d.quantity, l.quantity) / l.pack_size)))) >= (0.000001)::double precision))) THEN 'not-whole-packs'::text
            ELSE NULL::text
        END AS refusal
   FROM ((public.replen_decisions d
     LEFT JOIN public.replen_runs r ON (r.is_current))
     LEFT JOIN public.replen_lines l ON (((l.run_id = r.id) AND (l.item_id = (d.recommendation_id % (100000000)::bigint)) AND (l.recommendation_id = d.recommendation_id))))
  WHERE (d.outcome IS NULL);
CREATE TABLE public.replen_items (
    id integer NOT NULL,
    sku text NOT NULL COLLATE pg_catalog."C",
    location text NOT NULL COLLATE pg_catalog."C",
    seed bigint NOT NULL,
    removed boolean DEFAULT false NOT NULL,
    supplied_from text DEFAULT ''::text NOT NULL COLLATE pg_catalog."C"
);
CREATE VIEW public.replen_pending_decisions AS
 SELECT c.id,
    c.recommendation_id,
    c.decision,
    c.item_id,
    c.quantity,
        CASE
            WHEN (EXISTS ( SELECT 1
               FROM public.replen_checked_decisions e
              WHERE ((e.recommendation_id = c.recommendation_id) AND (e.id < c.id) AND (e.decision = 'approve'::text) AND (e.refusal IS NULL)))) THEN 'already-approved'::text
            ELSE c.refusal
        END AS refusal
   FROM public.replen_checked_decisions c;
CREATE TABLE public.replen_receipts (
    id integer NOT NULL,
    purchase_order_id integer NOT NULL,
    date date NOT NULL,
    quantity double precision NOT NULL,
    load_id integer NOT NULL,
    date_guessed boolean NOT NULL,
    by_hand boolean NOT NULL,
    counted_on date,
    booked_on integer
);
CREATE VIEW public.replen_approved_orders AS
 SELECT p.reference,
    p.order_id,
    i.sku,
    i.location,
    p.supplier,
    p.quantity,
    p.ordered_date,
    p.due_date,
    p.unit_cost,
    d.recommendation_id,
    d.decided_by,
    p.currency,
    (p.unit_cost / p.exchange_rate) AS currency_unit_cost
   FROM ((public.replen_purchase_orders p
     JOIN public.replen_items i ON ((i.id = p.item_id)))
     JOIN public.replen_decisions d ON (((d.purchase_order_id = p.id) AND (d.decision = 'approve'::text))))
  WHERE ((p.origin = 'approval'::text) AND (p.status = 'open'::text) AND (p.sent_at IS NULL) AND (p.from_location = ''::text) AND (NOT (EXISTS ( SELECT 1
           FROM public.replen_receipts c
          WHERE (c.purchase_order_id = p.id)))))
UNION ALL
 SELECT ('RP-'::text || d.id) AS reference,
    NULL::text AS order_id,
    i.sku,
    i.location,
    l.supplier,
    q.quantity,
    COALESCE(d.decided_on, r.as_of) AS ordered_date,
    l.due_date,
    l.unit_cost,
    d.recommendation_id,
    d.decided_by,
    l.currency,
    (l.unit_cost / l.exchange_rate) AS currency_unit_cost
   FROM ((((public.replen_pending_decisions q
     JOIN public.replen_decisions d ON ((d.id = q.id)))
     JOIN public.replen_runs r ON (r.is_current))
     JOIN public.replen_lines l ON (((l.run_id = r.id) AND (l.item_id = q.item_id) AND (l.recommendation_id = q.recommendation_id))))
     JOIN public.replen_items i ON ((i.id = q.item_id)))
  WHERE ((q.decision = 'approve'::text) AND (q.refusal IS NULL) AND (l.from_location = ''::text) AND (NOT (EXISTS ( SELECT 1
           FROM public.replen_purchase_orders p
          WHERE ((p.item_id = q.item_id) AND (p.added_load_id > r.load_id) AND (p.added_quantity > (0)::double precision))))));
CREATE VIEW public.replen_approved_transfers AS
 SELECT p.reference,
    p.order_id,
    i.sku,
    i.location,
    p.from_location,
    p.quantity,
    p.ordered_date,
    p.due_date,
    p.unit_cost,
    d.recommendation_id,
    d.decided_by
   FROM ((public.replen_purchase_orders p
     JOIN public.replen_items i ON ((i.id = p.item_id)))
     JOIN public.replen_decisions d ON (((d.purchase_order_id = p.id) AND (d.decision = 'approve'::text))))
  WHERE ((p.origin = 'approval'::text) AND (p.status = 'open'::text) AND (p.sent_at IS NULL) AND (p.from_location <> ''::text) AND (NOT (EXISTS ( SELECT 1
           FROM public.replen_receipts c
          WHERE (c.purchase_order_id = p.id)))))
UNION ALL
 SELECT ('RP-'::text || d.id) AS reference,
    NULL::text AS order_id,
    i.sku,
    i.location,
    l.from_location,
    q.quantity,
    COALESCE(d.decided_on, r.as_of) AS ordered_date,
    l.due_date,
    l.unit_cost,
    d.recommendation_id,
    d.decided_by
   FROM ((((public.replen_pending_decisions q
     JOIN public.replen_decisions d ON ((d.id = q.id)))
     JOIN public.replen_runs r ON (r.is_current))
     JOIN public.replen_lines l ON (((l.run_id = r.id) AND (l.item_id = q.item_id) AND (l.recommendation_id = q.recommendation_id))))
     JOIN public.replen_items i ON ((i.id = q.item_id)))
  WHERE ((q.decision = 'approve'::text) AND (q.refusal IS NULL) AND (l.from_location <> ''::text) AND (NOT (EXISTS ( SELECT 1
           FROM public.replen_purchase_orders p
          WHERE ((p.item_id = q.item_id) AND (p.added_load_id > r.load_id) AND (p.added_quantity > (0)::double precision))))));
CREATE TABLE public.replen_availability (
    item_id integer NOT NULL,
    date date NOT NULL,
    in_stock double precision NOT NULL,
    from_source boolean DEFAULT false NOT NULL,
    no_figure boolean DEFAULT false NOT NULL
);
CREATE TABLE public.replen_backtest_items (
    backtest_id integer NOT NULL,
    solver text NOT NULL,
    item_id integer NOT NULL,
    ordering double precision,
    holding double precision,
    shortage double precision,
    total double precision,
    purchases double precision,
    fill_rate double precision,
    service_level double precision,
    cycle_service_level double precision,
    mean_stock_value double precision,
    orders double precision,
    waste double precision
);
CREATE TABLE public.replen_backtests (
    id integer NOT NULL,
    made_at timestamp with time zone NOT NULL,
    settings json NOT NULL,
    result json NOT NULL
);
CREATE SEQUENCE public.replen_backtests_id_seq
    AS integer
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;
ALTER SEQUENCE public.replen_backtests_id_seq OWNED BY public.replen_backtests.id;
CREATE TABLE public.replen_batches (
    item_id integer NOT NULL,
    load_id integer NOT NULL,
    date date NOT NULL,
    expiry_date date NOT NULL,
    quantity double precision NOT NULL
);
CREATE TABLE public.replen_bills_of_materials (
    sku text NOT NULL COLLATE pg_catalog."C",
    location text NOT NULL COLLATE pg_catalog."C",
    component text NOT NULL COLLATE pg_catalog."C",
    usage double precision,
    from_source boolean DEFAULT false NOT NULL
);
CREATE TABLE public.replen_capacities (
    supplier text NOT NULL COLLATE pg_catalog."C",
    start_date date NOT NULL,
    end_date date,
    capacity double precision,
    from_source boolean DEFAULT false NOT NULL
);
CREATE TABLE public.replen_crashing_options (
    sku text NOT NULL COLLATE pg_catalog."C",
    location text NOT NULL COLLATE pg_catalog."C",
    part text NOT NULL COLLATE pg_catalog."C",
    normal_days double precision,
    minimum_days double precision,
    cost_per_day double precision,
    from_source boolean DEFAULT false NOT NULL
);
CREATE TABLE public.replen_customer_orders (
    order_id text NOT NULL COLLATE pg_catalog."C",
    sku text NOT NULL COLLATE pg_catalog."C",
    location text NOT NULL COLLATE pg_catalog."C",
    date date NOT NULL,
    quantity double precision,
    ordered_date date,
    from_source boolean DEFAULT false NOT NULL
);
CREATE SEQUENCE public.replen_decisions_id_seq
    AS integer
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;
ALTER SEQUENCE public.replen_decisions_id_seq OWNED BY public.replen_decisions.id;
CREATE TABLE public.replen_demand (
    item_id integer NOT NULL,
    date date NOT NULL,
    quantity double precision NOT NULL,
    excluded double precision DEFAULT '0'::double precision NOT NULL,
    from_source boolean DEFAULT false NOT NULL
);
CREATE TABLE public.replen_exchange_rates (
    currency text NOT NULL COLLATE pg_catalog."C",
    date date NOT NULL,
    rate double precision,
    from_source boolean DEFAULT false NOT NULL
);
CREATE TABLE public.replen_faults (
    kind text NOT NULL,
    sku text NOT NULL COLLATE pg_catalog."C",
    location text NOT NULL COLLATE pg_catalog."C",
    supplier text NOT NULL COLLATE pg_catalog."C",
    problem text NOT NULL
);
CREATE TABLE public.replen_forecast_overrides (
    sku text NOT NULL COLLATE pg_catalog."C",
    location text NOT NULL COLLATE pg_catalog."C",
    start_date date NOT NULL,
    end_date date,
    quantity double precision,
    uplift double precision,
    from_source boolean DEFAULT false NOT NULL
);
CREATE TABLE public.replen_forecasts (
    sku text NOT NULL COLLATE pg_catalog."C",
    location text NOT NULL COLLATE pg_catalog."C",
    date date NOT NULL,
    made_on date NOT NULL,
    mean double precision,
    sigma double precision,
    from_source boolean DEFAULT false NOT NULL
);
CREATE SEQUENCE public.replen_items_id_seq
    AS integer
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;
ALTER SEQUENCE public.replen_items_id_seq OWNED BY public.replen_items.id;
CREATE TABLE public.replen_lead_time_scenarios (
    sku text NOT NULL COLLATE pg_catalog."C",
    location text NOT NULL COLLATE pg_catalog."C",
    lead_time double precision NOT NULL,
    probability double precision,
    from_source boolean DEFAULT false NOT NULL
);
CREATE TABLE public.replen_loads (
    id integer NOT NULL,
    kind text NOT NULL,
    origin text NOT NULL,
    rows bigint NOT NULL,
    loaded_at timestamp with time zone NOT NULL,
    fingerprint bigint
);
CREATE SEQUENCE public.replen_loads_id_seq
    AS integer
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;
ALTER SEQUENCE public.replen_loads_id_seq OWNED BY public.replen_loads.id;
CREATE TABLE public.replen_locations (
    location text NOT NULL COLLATE pg_catalog."C",
    from_location text COLLATE pg_catalog."C",
    lead_time double precision,
    lead_time_days double precision,
    order_days text,
    from_source boolean DEFAULT false NOT NULL
);
CREATE TABLE public.replen_matches (
    id integer NOT NULL,
    old_id integer NOT NULL,
    new_id integer NOT NULL,
    item_id integer NOT NULL,
    state text NOT NULL,
    cause text NOT NULL,
    quantity double precision NOT NULL,
    old_status text NOT NULL,
    decided_by text,
    decided_at timestamp with time zone
);
CREATE VIEW public.replen_open_orders AS
 SELECT open_lines.line_id,
    open_lines.order_id,
    open_lines.line,
    open_lines.reference,
    open_lines.sku,
    open_lines.location,
    open_lines.supplier,
    open_lines.quantity,
    open_lines.received_quantity,
    (open_lines.quantity - open_lines.received_quantity) AS outstanding,
    open_lines.ordered_date,
    open_lines.due_date,
    open_lines.origin,
    open_lines.from_location
   FROM ( SELECT p.id AS line_id,
            p.order_id,
            p.line,
            p.reference,
            i.sku,
            i.location,
            p.supplier,
            p.quantity,
            COALESCE(( SELECT sum(c.quantity) AS sum
                   FROM public.replen_receipts c
                  WHERE (c.purchase_order_id = p.id)), (0)::double precision) AS received_quantity,
            p.ordered_date,
            p.due_date,
            p.origin,
            p.from_location
           FROM (public.replen_purchase_orders p
             JOIN public.replen_items i ON ((i.id = p.item_id)))
          WHERE (p.status = 'open'::text)) open_lines
  WHERE ((open_lines.quantity - open_lines.received_quantity) > (0.000000001)::double precision);
CREATE TABLE public.replen_outbox_attempts (
    id integer NOT NULL,
    outbox_id integer NOT NULL,
    order_key text NOT NULL COLLATE pg_catalog."C",
    tried_at timestamp with time zone NOT NULL,
    tried_by text NOT NULL,
    outcome text NOT NULL,
    erp_number text NOT NULL,
    cause text NOT NULL
);
CREATE TABLE public.replen_outbox_orders (
    id integer NOT NULL,
    order_id text NOT NULL COLLATE pg_catalog."C",
    supplier text NOT NULL COLLATE pg_catalog."C",
    location text NOT NULL COLLATE pg_catalog."C",
    currency text NOT NULL COLLATE pg_catalog."C",
    order_key text NOT NULL COLLATE pg_catalog."C",
    erp_number text NOT NULL COLLATE pg_catalog."C",
    target text NOT NULL,
    state text NOT NULL,
    cause text NOT NULL,
    content json NOT NULL,
    lines integer NOT NULL,
    value double precision NOT NULL,
    confirmed_at timestamp with time zone
);
CREATE VIEW public.replen_outbox AS
 SELECT o.id AS outbox_id,
    o.order_id,
    o.supplier,
    o.location,
    o.lines,
    o.value,
        CASE
            WHEN ((o.state = 'refused'::text) AND (NOT (EXISTS ( SELECT 1
               FROM public.replen_purchase_orders p
              WHERE ((p.outbox_id = o.id) AND (p.status = 'open'::text) AND (p.sent_at IS NULL) AND (NOT (EXISTS ( SELECT 1
                       FROM public.replen_receipts c
                      WHERE (c.purchase_order_id = p.id))))))))) THEN 'withdrawn'::text
            ELSE o.state
        END AS state,
    o.erp_number,
    o.cause,
    ( SELECT count(*) AS count
           FROM public.replen_outbox_attempts e
          WHERE (e.outbox_id = o.id)) AS attempts,
    a.tried_at,
    a.tried_by,
    o.target,
    o.order_key
   FROM (public.replen_outbox_orders o
     JOIN public.replen_outbox_attempts a ON ((a.id = ( SELECT max(e.id) AS max
           FROM public.replen_outbox_attempts e
          WHERE (e.outbox_id = o.id)))));
CREATE SEQUENCE public.replen_outbox_attempts_id_seq
    AS integer
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;
ALTER SEQUENCE public.replen_outbox_attempts_id_seq OWNED BY public.replen_outbox_attempts.id;
CREATE SEQUENCE public.replen_outbox_orders_id_seq
    AS integer
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;
ALTER SEQUENCE public.replen_outbox_orders_id_seq OWNED BY public.replen_outbox_orders.id;
CREATE TABLE public.replen_outlooks (
    run_id integer NOT NULL,
    number integer NOT NULL,
    arrays bytea NOT NULL
);
CREATE TABLE public.replen_price_breaks (
    sku text NOT NULL COLLATE pg_catalog."C",
    location text NOT NULL COLLATE pg_catalog."C",
    quantity double precision NOT NULL,
    unit_cost double precision,
    from_source boolean DEFAULT false NOT NULL
);
CREATE TABLE public.replen_prices (
    sku text NOT NULL COLLATE pg_catalog."C",
    location text NOT NULL COLLATE pg_catalog."C",
    date date NOT NULL,
    price double precision,
    from_source boolean DEFAULT false NOT NULL
);
CREATE TABLE public.replen_products (
    sku text NOT NULL COLLATE pg_catalog."C",
    location text NOT NULL COLLATE pg_catalog."C",
    description text,
    supplier text COLLATE pg_catalog."C",
    lead_time double precision,
    lead_time_days double precision,
    unit_cost double precision,
    order_cost double precision,
    holding_cost double precision,
    shortage_cost double precision,
    backorder_fraction double precision,
    service_level double precision,
    fill_rate double precision,
    moq double precision,
    pack_size double precision,
    min_stock double precision,
    max_stock double precision,
    solver text,
    forecast text,
    active boolean,
    stocked boolean,
    like_sku text COLLATE pg_catalog."C",
    volume double precision,
    supplier_sku text COLLATE pg_catalog."C",
    purchase_unit text,
    purchase_unit_size double precision,
    yield_rate double precision,
    yield_sigma double precision,
    backorder_cost double precision,
    supplier_setup_cost double precision,
    supplier_holding_cost double precision,
    lead_time_exponent double precision,
    lead_time_lot double precision,
    from_source boolean DEFAULT false NOT NULL,
    gone boolean DEFAULT false NOT NULL,
    category text COLLATE pg_catalog."C",
    end_date date,
    replaces text COLLATE pg_catalog."C",
    season_like text COLLATE pg_catalog."C",
    max_cover_days double precision,
    selling_price double precision,
    currency text COLLATE pg_catalog."C",
    from_location text COLLATE pg_catalog."C",
    shelf_life double precision,
    shelf_life_days double precision,
    waste_cost double precision,
    sells_first text
);
CREATE TABLE public.replen_projected_months (
    projection_id integer NOT NULL,
    item_id integer NOT NULL,
    month text NOT NULL COLLATE pg_catalog."C",
    source integer NOT NULL,
    opening double precision NOT NULL,
    demand double precision NOT NULL,
    ordered double precision NOT NULL,
    received double precision NOT NULL,
    short double precision NOT NULL,
    closing double precision NOT NULL,
    spend double precision NOT NULL,
    stock_value double precision NOT NULL,
    lost double precision NOT NULL,
    shipped double precision NOT NULL,
    waste double precision NOT NULL,
    supplier text NOT NULL COLLATE pg_catalog."C",
    category text NOT NULL COLLATE pg_catalog."C"
);
CREATE TABLE public.replen_projected_orders (
    projection_id integer NOT NULL,
    item_id integer NOT NULL,
    placed integer NOT NULL,
    due integer NOT NULL,
    quantity double precision NOT NULL
);
CREATE TABLE public.replen_projections (
    id integer NOT NULL,
    run_id integer,
    as_of date NOT NULL,
    made_at timestamp with time zone NOT NULL,
    is_current boolean DEFAULT false NOT NULL,
    summary json
);
CREATE VIEW public.replen_projection AS
 SELECT i.sku,
    i.location,
    m.month,
    sum(m.opening) AS opening,
    sum(m.demand) AS demand,
    sum(m.ordered) AS ordered,
    sum(m.received) AS received,
    sum(m.short) AS short,
    sum(m.closing) AS closing,
    sum(m.spend) AS spend,
    sum(m.stock_value) AS stock_value,
    sum(m.lost) AS lost,
    max(
        CASE
            WHEN (m.source = 0) THEN m.supplier
            ELSE NULL::text
        END) AS supplier,
    m.category,
    p.run_id,
    p.as_of,
    sum(m.shipped) AS shipped,
    sum(m.waste) AS waste
   FROM ((public.replen_projections p
     JOIN public.replen_projected_months m ON ((m.projection_id = p.id)))
     JOIN public.replen_items i ON ((i.id = m.item_id)))
  WHERE p.is_current
  GROUP BY i.sku, i.location, m.month, m.category, p.run_id, p.as_of;
CREATE SEQUENCE public.replen_projections_id_seq
    AS integer
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;
ALTER SEQUENCE public.replen_projections_id_seq OWNED BY public.replen_projections.id;
CREATE TABLE public.replen_promotions (
    sku text NOT NULL COLLATE pg_catalog."C",
    category text NOT NULL COLLATE pg_catalog."C",
    location text NOT NULL COLLATE pg_catalog."C",
    start_date date NOT NULL,
    type text NOT NULL COLLATE pg_catalog."C",
    end_date date,
    announced_date date,
    from_source boolean DEFAULT false NOT NULL
);
CREATE TABLE public.replen_published (
    run_id integer NOT NULL,
    item_id integer NOT NULL,
    status text NOT NULL,
    surplus_value double precision NOT NULL,
    periods integer,
    forecast double precision,
    unadjusted double precision,
    stock_value double precision
);
CREATE TABLE public.replen_published_runs (
    run_id integer NOT NULL,
    as_of date NOT NULL,
    period text NOT NULL
);
CREATE SEQUENCE public.replen_purchase_orders_id_seq
    AS integer
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;
ALTER SEQUENCE public.replen_purchase_orders_id_seq OWNED BY public.replen_purchase_orders.id;
CREATE SEQUENCE public.replen_receipts_id_seq
    AS integer
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;
ALTER SEQUENCE public.replen_receipts_id_seq OWNED BY public.replen_receipts.id;
CREATE VIEW public.replen_recommendations AS
 SELECT l.recommendation_id,
    l.run_id,
    r.as_of,
    i.sku,
    i.location,
    l.supplier,
    l.quantity,
    l.due_date,
    l.solver,
    l.status,
    l.reason,
    l.need,
    l.unit_cost,
    (round(((l.quantity * l.unit_cost) * (100.000000000001)::double precision)) / (100)::double precision) AS value,
    l.money_at_risk,
    l.currency,
    (l.unit_cost / l.exchange_rate) AS currency_unit_cost
   FROM ((public.replen_runs r
     JOIN public.replen_lines l ON ((l.run_id = r.id)))
     JOIN public.replen_items i ON ((i.id = l.item_id)))
  WHERE (r.is_current AND (l.quantity > (0)::double precision) AND (l.from_location = ''::text) AND (NOT (EXISTS ( SELECT 1
           FROM public.replen_decisions d
          WHERE ((d.recommendation_id = l.recommendation_id) AND (d.outcome = 'done'::text))))) AND (NOT (EXISTS ( SELECT 1
           FROM public.replen_checked_decisions c
          WHERE ((c.recommendation_id = l.recommendation_id) AND (c.refusal IS NULL))))));
CREATE SEQUENCE public.replen_runs_id_seq
    AS integer
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;
ALTER SEQUENCE public.replen_runs_id_seq OWNED BY public.replen_runs.id;
CREATE TABLE public.replen_shutdowns (
    supplier text NOT NULL COLLATE pg_catalog."C",
    start_date date NOT NULL,
    end_date date,
    from_source boolean DEFAULT false NOT NULL
);
CREATE TABLE public.replen_sources (
    sku text NOT NULL COLLATE pg_catalog."C",
    location text NOT NULL COLLATE pg_catalog."C",
    supplier text NOT NULL COLLATE pg_catalog."C",
    lead_time double precision,
    lead_time_days double precision,
    unit_cost double precision,
    currency text COLLATE pg_catalog."C",
    order_cost double precision,
    moq double precision,
    pack_size double precision,
    supplier_sku text COLLATE pg_catalog."C",
    from_source boolean DEFAULT false NOT NULL
);
CREATE TABLE public.replen_state (
    key text NOT NULL COLLATE pg_catalog."C",
    value json NOT NULL
);
CREATE TABLE public.replen_stock (
    item_id integer NOT NULL,
    date date NOT NULL,
    on_hand double precision NOT NULL,
    backorders double precision NOT NULL,
    load_id integer NOT NULL,
    snapshot boolean NOT NULL,
    demand_included double precision NOT NULL,
    fingerprint bigint,
    expected double precision,
    doubtful boolean DEFAULT false NOT NULL
);
CREATE TABLE public.replen_suppliers (
    supplier text NOT NULL COLLATE pg_catalog."C",
    location text NOT NULL COLLATE pg_catalog."C",
    capacity double precision,
    minimum_order_value double precision,
    order_days text,
    order_cost double precision,
    from_source boolean DEFAULT false NOT NULL,
    lead_time_days double precision,
    email text,
    address text,
    currency text COLLATE pg_catalog."C",
    container_volume double precision
);
CREATE TABLE public.replen_tokens (
    token_hash text NOT NULL COLLATE pg_catalog."C",
    name text NOT NULL COLLATE pg_catalog."C",
    created_at timestamp with time zone NOT NULL,
    expires_at timestamp with time zone
);
CREATE VIEW public.replen_transfers AS
 SELECT l.recommendation_id,
    l.run_id,
    r.as_of,
    i.sku,
    i.location,
    l.from_location,
    l.quantity,
    l.due_date,
    l.solver,
    l.status,
    l.reason,
    l.need,
    l.unit_cost,
    (round(((l.quantity * l.unit_cost) * (100.000000000001)::double precision)) / (100)::double precision) AS value,
    l.money_at_risk
   FROM ((public.replen_runs r
     JOIN public.replen_lines l ON ((l.run_id = r.id)))
     JOIN public.replen_items i ON ((i.id = l.item_id)))
  WHERE (r.is_current AND (l.quantity > (0)::double precision) AND (l.from_location <> ''::text) AND (NOT (EXISTS ( SELECT 1
           FROM public.replen_decisions d
          WHERE ((d.recommendation_id = l.recommendation_id) AND (d.outcome = 'done'::text))))) AND (NOT (EXISTS ( SELECT 1
           FROM public.replen_checked_decisions c
          WHERE ((c.recommendation_id = l.recommendation_id) AND (c.refusal IS NULL))))));
CREATE TABLE public.replen_tunings (
    id integer NOT NULL,
    as_of date NOT NULL,
    period text NOT NULL,
    made_at timestamp with time zone NOT NULL,
    choices json NOT NULL,
    result json NOT NULL
);
CREATE SEQUENCE public.replen_tunings_id_seq
    AS integer
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;
ALTER SEQUENCE public.replen_tunings_id_seq OWNED BY public.replen_tunings.id;
CREATE TABLE public.replen_users (
    name text NOT NULL COLLATE pg_catalog."C",
    role text NOT NULL,
    password_hash text,
    created_at timestamp with time zone NOT NULL
);
ALTER TABLE ONLY public.replen_actions ALTER COLUMN id SET DEFAULT nextval('public.replen_actions_id_seq'::regclass);
ALTER TABLE ONLY public.replen_backtests ALTER COLUMN id SET DEFAULT nextval('public.replen_backtests_id_seq'::regclass);
ALTER TABLE ONLY public.replen_decisions ALTER COLUMN id SET DEFAULT nextval('public.replen_decisions_id_seq'::regclass);
ALTER TABLE ONLY public.replen_items ALTER COLUMN id SET DEFAULT nextval('public.replen_items_id_seq'::regclass);
ALTER TABLE ONLY public.replen_loads ALTER COLUMN id SET DEFAULT nextval('public.replen_loads_id_seq'::regclass);
ALTER TABLE ONLY public.replen_outbox_attempts ALTER COLUMN id SET DEFAULT nextval('public.replen_outbox_attempts_id_seq'::regclass);
ALTER TABLE ONLY public.replen_outbox_orders ALTER COLUMN id SET DEFAULT nextval('public.replen_outbox_orders_id_seq'::regclass);
ALTER TABLE ONLY public.replen_projections ALTER COLUMN id SET DEFAULT nextval('public.replen_projections_id_seq'::regclass);
ALTER TABLE ONLY public.replen_purchase_orders ALTER COLUMN id SET DEFAULT nextval('public.replen_purchase_orders_id_seq'::regclass);
ALTER TABLE ONLY public.replen_receipts ALTER COLUMN id SET DEFAULT nextval('public.replen_receipts_id_seq'::regclass);
ALTER TABLE ONLY public.replen_runs ALTER COLUMN id SET DEFAULT nextval('public.replen_runs_id_seq'::regclass);
ALTER TABLE ONLY public.replen_tunings ALTER COLUMN id SET DEFAULT nextval('public.replen_tunings_id_seq'::regclass);
INSERT INTO public.replen_alembic_version VALUES ('0002');
INSERT INTO public.replen_availability VALUES (1, '2024-05-25', 0, false, false);
INSERT INTO public.replen_availability VALUES (1, '2024-05-26', 1, false, false);
INSERT INTO public.replen_backtest_items VALUES (1, 'tro', 1, 0, 0.07357973990417521, 81.77389915582927, 81.84747889573345, 0, 0.05142857142857138, 0.4, 0, 21.5, 0, 0);
INSERT INTO public.replen_backtest_items VALUES (1, 'tro', 3, 5, 11.985284052019166, 0, 16.985284052019168, 5003, 1, 1, 1, 3502.1, 1, 0);
INSERT INTO public.replen_backtest_items VALUES (1, 'dynamic-rq', 1, 0, 0.07357973990417521, 81.77389915582927, 81.84747889573345, 0, 0.05142857142857138, 0.4, 0, 21.5, 0, 0);
INSERT INTO public.replen_backtest_items VALUES (1, 'dynamic-rq', 3, 10, 11.985284052019166, 0, 21.985284052019168, 10006, 1, 1, 1, 3502.1, 2, 0);
INSERT INTO public.replen_backtests VALUES (1, '2026-12-29 04:16:17.123954+00', '{"planning": {"period": "day", "working_days": ["mon", "tue", "wed", "thu", "fri", "sat", "sun"], "week_start": "mon", "timezone": "UTC", "solver": "auto", "forecast": "auto", "holding_rate": 0.25, "forward_cover_days": 180.0, "seed": 0, "chunk_size": 5000, "max_age_days": 7, "match_days": 7, "currency": null}, "company": {"name": null, "address": null, "email": null}, "defaults": {"description": null, "supplier": null, "lead_time": null, "lead_time_days": null, "unit_cost": null, "order_cost": 5.0, "holding_cost": null, "shortage_cost": null, "backorder_fraction": null, "service_level": null, "fill_rate": null, "moq": null, "pack_size": null, "min_stock": null, "max_stock": null, "solver": null, "forecast": null, "active": null, "stocked": null, "like_sku": null, "volume": null, "supplier_sku": null, "purchase_unit": null, "purchase_unit_size": null, "yield_rate": null, "yield_sigma": null, "backorder_cost": null, "supplier_setup_cost": null, "supplier_holding_cost": null, "lead_time_exponent": null, "lead_time_lot": null, "category": null, "season_like": null, "max_cover_days": null, "selling_price": null, "currency": null, "shelf_life": null, "shelf_life_days": null, "waste_cost": null, "sells_first": null}, "service_by_class": {"a": null, "b": null, "c": null}, "limits": {"budget": null, "warehouse": null}, "moves": {"allowed": false, "lead_time_days": 3.0, "order_cost": 0.0, "unit_cost": 0.0, "keep_days": 90.0}, "forecast": {"bound_sigmas": 3.0, "average_days": 56, "average_weeks": 13, "average_months": 3, "weekday_weeks": 9, "spike_ratio": 4.0, "holidays": null, "closed_dates": []}, "tro": {"alpha": 0.7, "target": null, "gamma": "item", "engine": "auto", "time_limit": 30.0, "gap": null, "paper_horizon": null}, "sampled": {"shortage_weight": 1.0, "supplier_cost_share": 0.25}, "dynamic_rq": {"variant": "lots"}, "scenario_rq": {"approach": "auto", "method": "robust", "zeta": 0.0, "nu": 0.0}, "crashing": {"distribution": "normal", "service_basis": "cycle", "one_open_order": false}, "assembly_rq": {"coupling": "time-average", "lead_time_demand": "compound", "min_safety_factor": 0.0}, "learning": {"min_orders": 5, "scenarios": 5, "quick_lead_time": 2.0, "overdue_cap": 3.0}, "backtest": {"random_supply": true}, "files": {"date_order": null, "decimal": null, "encoding": null, "columns": {}, "where": {}}, "odoo": {"url": null, "key": null, "database": null, "company": null, "skip": [], "calls_per_second": null, "page_size": 2000, "timeout_seconds": 120.0}, "send": {"table": null, "url": null, "webhook": null, "token": null, "timeout_seconds": 30.0, "retries": 2, "retry_seconds": 2.0}, "schedule": {"cron": "0 5 * * *", "tune_cron": null, "port": 4200, "name": null, "folder": null, "project_months": null, "keep_days": 90}}', '{"from": "2024-05-29", "to": "2024-06-02", "period": "day", "dates": ["2024-05-29", "2024-05-30", "2024-05-31", "2024-06-01", "2024-06-02"], "items": 2, "left_out": {"It is inactive.": 1}, "warnings": ["Forecasts are loaded, but no item uses them. Set planning.forecast, or a product''s forecast, to \"imported\".", "2 items had no stock count at the start, so each begins with its usual demand for the lead time and one period, plus a safety stock for 95%."], "solvers": [{"solver": "tro", "ordering": 5.0, "holding": 12.058863791923342, "shortage": 81.77389915582927, "total": 98.83276294775261, "purchases": 5003.0, "fill_rate": 0.062146892655367214, "service_level": 0.7, "cycle_service_level": 0.6666666666666667, "mean_stock_value": 3523.6, "orders": 1.0, "waste": 0.0, "items": 2, "against_first": null, "forecast": {"coverage": 1.0, "bias": -0.013902096302155664, "scaled_error": 13.902096302155787}}, {"solver": "dynamic-rq", "ordering": 10.0, "holding": 12.058863791923342, "shortage": 81.77389915582927, "total": 103.83276294775261, "purchases": 10006.0, "fill_rate": 0.062146892655367214, "service_level": 0.7, "cycle_service_level": 0.6666666666666667, "mean_stock_value": 3523.6, "orders": 2.0, "waste": 0.0, "items": 2, "against_first": {"ordering": {"difference": 5.0, "low": 0.0, "high": 10.0}, "holding": {"difference": 0.0, "low": 0.0, "high": 0.0}, "shortage": {"difference": 0.0, "low": 0.0, "high": 0.0}, "total": {"difference": 5.0, "low": 0.0, "high": 10.0}, "purchases": {"difference": 5003.0, "low": 0.0, "high": 10006.0}, "fill_rate": {"difference": 0.0, "low": 0.0, "high": 0.0}, "service_level": {"difference": 0.0, "low": 0.0, "high": 0.0}, "cycle_service_level": {"difference": 0.0, "low": 0.0, "high": 0.0}, "mean_stock_value": {"difference": 0.0, "low": 0.0, "high": 0.0}, "orders": {"difference": 1.0, "low": 0.0, "high": 2.0}, "waste": {"difference": 0.0, "low": 0.0, "high": 0.0}}, "forecast": {"coverage": 1.0, "bias": -0.013902096302155664, "scaled_error": 13.902096302155787}}], "cost_by_period": {"tro": [2.6076, 6.7464, 28.6013, 30.7561, 30.1213], "dynamic-rq": [2.6076, 6.7464, 28.6013, 30.7561, 35.1213]}, "frontier": {"items": 2, "points": [{"alpha": 0.1, "cost_deviation": 12.66984375073058, "ordering": 15.0, "holding": 23.36259411362081, "shortage": 54.22085329682861, "total": 92.58344741044942, "purchases": 17519.75, "fill_rate": 0.06967984934086624, "service_level": 0.8, "cycle_service_level": 0.75, "mean_stock_value": 6826.55, "orders": 3.0, "waste": 0.0}, {"alpha": 0.3, "cost_deviation": 12.070461525020017, "ordering": 15.0, "holding": 18.226043805612594, "shortage": 54.22085329682861, "total": 87.4468971024412, "purchases": 15018.25, "fill_rate": 0.06967984934086624, "service_level": 0.8, "cycle_service_level": 0.75, "mean_stock_value": 5325.65, "orders": 3.0, "waste": 0.0}, {"alpha": 0.5, "cost_deviation": 11.425873519953953, "ordering": 15.0, "holding": 13.94558521560575, "shortage": 54.22085329682861, "total": 83.16643851243435, "purchases": 12516.75, "fill_rate": 0.06967984934086624, "service_level": 0.8, "cycle_service_level": 0.75, "mean_stock_value": 4074.9, "orders": 3.0, "waste": 0.0}, {"alpha": 0.7, "cost_deviation": 12.224749317403804, "ordering": 10.0, "holding": 12.233401779603012, "shortage": 54.22085329682861, "total": 76.45425507643162, "purchases": 6263.0, "fill_rate": 0.06967984934086624, "service_level": 0.8, "cycle_service_level": 0.75, "mean_stock_value": 3574.6, "orders": 2.0, "waste": 0.0}, {"alpha": 0.9, "cost_deviation": 17.761554509387746, "ordering": 5.0, "holding": 6.066221765913757, "shortage": 98.03964179785527, "total": 109.10586356376902, "purchases": 7504.5, "fill_rate": 0.06026365348399243, "service_level": 0.6, "cycle_service_level": 0.0, "mean_stock_value": 1772.55, "orders": 1.0, "waste": 0.0}]}}');
INSERT INTO public.replen_batches VALUES (1, 20, '2024-06-03', '2024-09-01', 1);
INSERT INTO public.replen_bills_of_materials VALUES ('KIT', '', '00123', 2, false);
INSERT INTO public.replen_capacities VALUES ('ACME', '2024-06-17', '2024-06-22', 250, false);
INSERT INTO public.replen_crashing_options VALUES ('00123', '', 'freight', 3, 1, 4.5, false);
INSERT INTO public.replen_customer_orders VALUES ('SO-1', '00123', '', '2024-06-18', 40, '2024-05-30', false);
INSERT INTO public.replen_decisions VALUES (1, NULL, 'receive', 6, NULL, '2024-06-03', 'stores', '2026-12-29 04:16:19.887376+00', 'done', NULL, 1, 2, false);
INSERT INTO public.replen_decisions VALUES (2, 200000001, 'approve', 120, NULL, '2024-06-03', 'buying', '2026-12-29 04:16:22.820411+00', 'done', NULL, 1, 3, false);
INSERT INTO public.replen_demand VALUES (1, '2024-05-14', 3, 0, false);
INSERT INTO public.replen_demand VALUES (1, '2024-05-15', 6, 0, false);
INSERT INTO public.replen_demand VALUES (1, '2024-05-16', 5, 0, false);
INSERT INTO public.replen_demand VALUES (1, '2024-05-17', 4, 0, false);
INSERT INTO public.replen_demand VALUES (1, '2024-05-18', 3, 0, false);
INSERT INTO public.replen_demand VALUES (1, '2024-05-19', 6, 0, false);
INSERT INTO public.replen_demand VALUES (1, '2024-05-20', 5, 0, false);
INSERT INTO public.replen_demand VALUES (1, '2024-05-21', 4, 0, false);
INSERT INTO public.replen_demand VALUES (1, '2024-05-22', 3, 0, false);
INSERT INTO public.replen_demand VALUES (1, '2024-05-23', 6, 0, false);
INSERT INTO public.replen_demand VALUES (1, '2024-05-24', 5, 0, false);
INSERT INTO public.replen_demand VALUES (1, '2024-05-25', 4, 0, false);
INSERT INTO public.replen_demand VALUES (1, '2024-05-26', 3, 0, false);
INSERT INTO public.replen_demand VALUES (1, '2024-05-27', 6, 0, false);
INSERT INTO public.replen_demand VALUES (1, '2024-05-28', 5, 0, false);
INSERT INTO public.replen_demand VALUES (1, '2024-05-29', 4, 0, false);
INSERT INTO public.replen_demand VALUES (1, '2024-05-30', 3, 0, false);
INSERT INTO public.replen_demand VALUES (1, '2024-05-31', 6, 500, false);
INSERT INTO public.replen_demand VALUES (1, '2024-06-01', 5, 0, false);
INSERT INTO public.replen_demand VALUES (1, '2024-06-02', 4, 0, false);
INSERT INTO public.replen_demand VALUES (2, '2024-06-01', 1.5, 0, false);
INSERT INTO public.replen_demand VALUES (3, '2024-05-14', 2, 0, false);
INSERT INTO public.replen_demand VALUES (3, '2024-05-15', 1, 0, false);
INSERT INTO public.replen_demand VALUES (3, '2024-05-16', 0, 0, false);
INSERT INTO public.replen_demand VALUES (3, '2024-05-17', 2, 0, false);
INSERT INTO public.replen_demand VALUES (3, '2024-05-18', 1, 0, false);
INSERT INTO public.replen_demand VALUES (3, '2024-05-19', 0, 0, false);
INSERT INTO public.replen_demand VALUES (3, '2024-05-20', 2, 0, false);
INSERT INTO public.replen_demand VALUES (3, '2024-05-21', 1, 0, false);
INSERT INTO public.replen_demand VALUES (3, '2024-05-22', 0, 0, false);
INSERT INTO public.replen_demand VALUES (3, '2024-05-23', 2, 0, false);
INSERT INTO public.replen_demand VALUES (3, '2024-05-24', 1, 0, false);
INSERT INTO public.replen_demand VALUES (3, '2024-05-25', 0, 0, false);
INSERT INTO public.replen_demand VALUES (3, '2024-05-26', 2, 0, false);
INSERT INTO public.replen_demand VALUES (3, '2024-05-27', 1, 0, false);
INSERT INTO public.replen_demand VALUES (3, '2024-05-28', 0, 0, false);
INSERT INTO public.replen_demand VALUES (3, '2024-05-29', 2, 0, false);
INSERT INTO public.replen_demand VALUES (3, '2024-05-30', 1, 0, false);
INSERT INTO public.replen_demand VALUES (3, '2024-05-31', 0, 0, false);
INSERT INTO public.replen_demand VALUES (3, '2024-06-01', 2, 0, false);
INSERT INTO public.replen_demand VALUES (3, '2024-06-02', 1, 0, false);
INSERT INTO public.replen_exchange_rates VALUES ('USD', '1900-01-01', 0.9, false);
INSERT INTO public.replen_exchange_rates VALUES ('USD', '2024-05-31', 0.85, false);
INSERT INTO public.replen_forecast_overrides VALUES ('00123', '', '2024-06-17', '2024-06-23', NULL, 0.25, false);
INSERT INTO public.replen_forecasts VALUES ('NA', 'North', '2024-06-03', '2024-06-02', 1.25, 0.5, false);
INSERT INTO public.replen_forecasts VALUES ('NA', 'North', '2024-06-04', '1900-01-01', 1, NULL, false);
INSERT INTO public.replen_items VALUES (1, '00123', '', 7559239396283633212, false, '');
INSERT INTO public.replen_items VALUES (2, 'KIT', '', 6543857418773419375, false, '');
INSERT INTO public.replen_items VALUES (3, 'NA', 'North', 5323288084292945032, false, '');
INSERT INTO public.replen_lead_time_scenarios VALUES ('00123', '', 3, 0.8, false);
INSERT INTO public.replen_lead_time_scenarios VALUES ('00123', '', 6, 0.2, false);
INSERT INTO public.replen_lines VALUES (1, 2, 100000002, '', 'not-planned', 0, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, 0, 0, '', '', '', NULL, NULL, NULL, 'Not planned. It is inactive.', '', '', NULL, 0, '', '', NULL);
INSERT INTO public.replen_lines VALUES (1, 1, 100000001, 'ACME', 'expedite', 0, 0, '2024-06-07', 4, 2.5, 6, 0, 4, 12, 4.898401249015735, 36.58, 2264.55, '', 'tro', 'smoothing', NULL, NULL, 1, 'No order. You will sell about 34 in the 7 calendar days before the next order can arrive, and keep 9 as safety stock. You have 4 and 12 on order. That leaves 27 to buy later. Waits: ordering a lot of 336 now would cost more than it saves. Expect to be 3.6 short before a new order can arrive. Time out of stock counts as unknown demand, not as zero. The forecast includes an override or uplift. The forecast includes firm customer orders.', '', 'Assumed a holding cost of 25% of the price a year.
Assumed the shortage cost that the service target implies.
Under a year of sales is too short to know its season. If it has one, give it a season_like.', '{"backorder_fraction":1,"gamma":0.3,"holding_cost":0.001711,"horizon":124,"lot":336,"order_cost":5,"order_cycle":61.497422,"protected_demand":34.288809,"rho0":61.005415,"rho1":70.987127,"safety_stock":8.361216,"service_level":0.97,"shortage_cost":0.055327,"tau":63.999929,"waste_cost":2.5,"worst_case_cost":63.999929,"breakdown":{"periods":7,"sales":34,"lost":0,"safety_stock":9,"stock":4,"on_order":12,"late":0,"lacking":27,"lot":null,"further_periods":null,"packed":null,"quantity":0}}', 0, '', '', NULL);
INSERT INTO public.replen_lines VALUES (1, 3, 100000003, 'BRILL', 'out-of-stock', 9, 9, '2024-06-05', 2, 1250.75, 1, 0, -2, 0, 1.0343847399953399, 6382.77, 319785.50625, '', 'tro', 'smoothing', NULL, NULL, 1, 'Order 9, due 5 June. You will sell about 3.1 in the 3 calendar days before the next order can arrive, and keep 1.9 as safety stock. You owe customers 2 and have nothing on order. That leaves 7, raised to 9 so that one order lasts a further 1 calendar day. Expect to be 4.1 short before this order can arrive.', '', 'Assumed a holding cost of 25% of the price a year.
Assumed a service level of 95%.
Under a year of sales is too short to know its season. If it has one, give it a season_like.', '{"backorder_fraction":1,"gamma":0.3,"holding_cost":0.856092,"horizon":8,"order_cost":5,"order_cycle":3.43761,"protected_demand":3.103154,"rho0":15.357709,"rho1":62.760881,"safety_stock":1.837634,"service_level":0.95,"shortage_cost":16.265743,"tau":29.578661,"worst_case_cost":29.578661,"breakdown":{"periods":3,"sales":3.1,"lost":0,"safety_stock":1.9,"stock":-2,"on_order":0,"late":0,"lacking":7,"lot":9,"further_periods":1,"packed":9,"quantity":9}}', 0, '', '', NULL);
INSERT INTO public.replen_lines VALUES (2, 2, 200000002, '', 'not-planned', 0, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, 0, 0, '', '', '', NULL, NULL, NULL, 'Not planned. It is inactive.', '', '', NULL, 0, '', '', NULL);
INSERT INTO public.replen_lines VALUES (2, 1, 200000001, 'ACME', 'expedite', 0, 0, '2024-06-07', 4, 2.5, 6, 0, 4, 12, 4.898401249015735, 36.58, 2264.55, '', 'tro', 'smoothing', NULL, NULL, 1, 'No order. You will sell about 34 in the 7 calendar days before the next order can arrive, and keep 9 as safety stock. You have 4 and 12 on order. That leaves 27 to buy later. Waits: ordering a lot of 336 now would cost more than it saves. Expect to be 3.6 short before a new order can arrive. Time out of stock counts as unknown demand, not as zero. The forecast includes an override or uplift. The forecast includes firm customer orders.', '', 'Assumed a holding cost of 25% of the price a year.
Assumed the shortage cost that the service target implies.
Under a year of sales is too short to know its season. If it has one, give it a season_like.', '{"backorder_fraction":1,"gamma":0.3,"holding_cost":0.001711,"horizon":124,"lot":336,"order_cost":5,"order_cycle":61.497422,"protected_demand":34.288809,"rho0":61.005415,"rho1":70.987127,"safety_stock":8.361216,"service_level":0.97,"shortage_cost":0.055327,"tau":63.999929,"waste_cost":2.5,"worst_case_cost":63.999929,"breakdown":{"periods":7,"sales":34,"lost":0,"safety_stock":9,"stock":4,"on_order":12,"late":0,"lacking":27,"lot":null,"further_periods":null,"packed":null,"quantity":0}}', 0, '', '', NULL);
INSERT INTO public.replen_lines VALUES (2, 3, 200000003, 'BRILL', 'out-of-stock', 9, 9, '2024-06-05', 2, 1250.75, 1, 0, -2, 0, 1.0343847399953399, 6382.77, 319785.50625, '', 'tro', 'smoothing', NULL, NULL, 1, 'Order 9, due 5 June. You will sell about 3.1 in the 3 calendar days before the next order can arrive, and keep 1.9 as safety stock. You owe customers 2 and have nothing on order. That leaves 7, raised to 9 so that one order lasts a further 1 calendar day. Expect to be 4.1 short before this order can arrive.', '', 'Assumed a holding cost of 25% of the price a year.
Assumed a service level of 95%.
Under a year of sales is too short to know its season. If it has one, give it a season_like.', '{"backorder_fraction":1,"gamma":0.3,"holding_cost":0.856092,"horizon":8,"order_cost":5,"order_cycle":3.43761,"protected_demand":3.103154,"rho0":15.357709,"rho1":62.760881,"safety_stock":1.837634,"service_level":0.95,"shortage_cost":16.265743,"tau":29.578661,"worst_case_cost":29.578661,"breakdown":{"periods":3,"sales":3.1,"lost":0,"safety_stock":1.9,"stock":-2,"on_order":0,"late":0,"lacking":7,"lot":9,"further_periods":1,"packed":9,"quantity":9}}', 0, '', '', NULL);
INSERT INTO public.replen_loads VALUES (1, 'products', 'products.csv (file)', 3, '2026-12-29 04:16:14.388276+00', NULL);
INSERT INTO public.replen_loads VALUES (2, 'suppliers', 'suppliers.csv (file)', 1, '2026-12-29 04:16:14.468301+00', NULL);
INSERT INTO public.replen_loads VALUES (3, 'sources', 'sources.csv (file)', 1, '2026-12-29 04:16:14.524642+00', NULL);
INSERT INTO public.replen_loads VALUES (4, 'locations', 'locations.csv (file)', 1, '2026-12-29 04:16:14.567898+00', NULL);
INSERT INTO public.replen_loads VALUES (5, 'exchange-rates', 'exchange-rates.csv (file)', 2, '2026-12-29 04:16:14.605328+00', NULL);
INSERT INTO public.replen_loads VALUES (6, 'shutdowns', 'shutdowns.csv (file)', 1, '2026-12-29 04:16:14.650733+00', NULL);
INSERT INTO public.replen_loads VALUES (7, 'capacities', 'capacities.csv (file)', 1, '2026-12-29 04:16:14.688302+00', NULL);
INSERT INTO public.replen_loads VALUES (8, 'price-breaks', 'price-breaks.csv (file)', 2, '2026-12-29 04:16:14.723972+00', NULL);
INSERT INTO public.replen_loads VALUES (9, 'lead-time-scenarios', 'lead-time-scenarios.csv (file)', 2, '2026-12-29 04:16:14.77102+00', NULL);
INSERT INTO public.replen_loads VALUES (10, 'crashing-options', 'crashing-options.csv (file)', 1, '2026-12-29 04:16:14.821061+00', NULL);
INSERT INTO public.replen_loads VALUES (11, 'bills-of-materials', 'bills-of-materials.csv (file)', 1, '2026-12-29 04:16:14.86613+00', NULL);
INSERT INTO public.replen_loads VALUES (12, 'forecast-overrides', 'forecast-overrides.csv (file)', 1, '2026-12-29 04:16:14.91994+00', NULL);
INSERT INTO public.replen_loads VALUES (13, 'promotions', 'promotions.csv (file)', 2, '2026-12-29 04:16:14.952083+00', NULL);
INSERT INTO public.replen_loads VALUES (14, 'prices', 'prices.csv (file)', 3, '2026-12-29 04:16:14.980126+00', NULL);
INSERT INTO public.replen_loads VALUES (15, 'forecasts', 'forecasts.csv (file)', 2, '2026-12-29 04:16:15.007741+00', NULL);
INSERT INTO public.replen_loads VALUES (16, 'customer-orders', 'customer-orders.csv (file)', 1, '2026-12-29 04:16:15.038856+00', 6455027141032431822);
INSERT INTO public.replen_loads VALUES (17, 'availability', 'availability.csv (file)', 2, '2026-12-29 04:16:15.076164+00', NULL);
INSERT INTO public.replen_loads VALUES (18, 'demand', 'demand.csv (file)', 42, '2026-12-29 04:16:15.128409+00', 7942615047888733858);
INSERT INTO public.replen_loads VALUES (19, 'purchase-orders', 'purchase-orders.csv (file)', 2, '2026-12-29 04:16:15.223576+00', 5458566670991081283);
INSERT INTO public.replen_loads VALUES (20, 'stock', 'stock.csv (file)', 3, '2026-12-29 04:16:15.376194+00', 7587417779542668880);
INSERT INTO public.replen_loads VALUES (21, 'purchase-orders', 'receive', 1, '2026-12-29 04:16:19.883507+00', NULL);
INSERT INTO public.replen_locations VALUES ('North', NULL, 4, NULL, 'mon,tue,wed,thu,fri,sat,sun', false);
INSERT INTO public.replen_outbox_attempts VALUES (1, 1, 'RP-20240603-2-fb580141', '2026-12-29 04:16:23.767338+00', 'buying', 'refused', '', 'The webhook answered with status 422: The supplier is blocked.');
INSERT INTO public.replen_outbox_orders VALUES (1, 'RP-20240603-2', 'ACME', '', '', 'RP-20240603-2-fb580141', '', 'the webhook at 127.0.0.1:44917', 'refused', 'The webhook answered with status 422: The supplier is blocked.', '{"key": "RP-20240603-2-fb580141", "order_id": "RP-20240603-2", "supplier": "ACME", "location": "", "currency": "", "lines": [{"order_id": "RP-20240603-2", "reference": "RP-2", "sku": "00123", "location": "", "description": "=1+1", "supplier": "ACME", "quantity": 120.0, "due_date": "2024-06-07", "unit_cost": 2.25, "value": 270.0, "supplier_sku": "", "purchase_unit": "", "purchase_quantity": null, "ordered_date": "2024-06-03", "decided_by": "buying", "recommendation_id": 200000001, "currency": "", "currency_unit_cost": null}]}', 1, 270, NULL);
INSERT INTO public.replen_outlooks VALUES (2, 1, '\x504b03042d00000000000000210092fcb625ffffffffffffffff070014006964732e6e70790100100090000000000000009000000000000000934e554d5059010076007b276465736372273a20273c6938272c2027666f727472616e5f6f72646572273a2046616c73652c20277368617065273a2028322c292c207d2020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020200a01000000000000000300000000000000504b03042d000000000000002100f93321f5ffffffffffffffff080014006d65616e2e6e70790100100040010000000000004001000000000000934e554d5059010076007b276465736372273a20273c6634272c2027666f727472616e5f6f72646572273a2046616c73652c20277368617065273a2028322c203234292c207d2020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020200abd9ba040e96f9b4078c89b40eb1c9c408e0d9d4021be9d4034819a40fb749d40236899409c6e9a4064ed9a409c079c40b9e29c402ed59940d42dc440eeea37429d9fc040833ec140469fc2404fb1c34021e3bf40a89d9c4087c1984003c89940eaca833fbf57843f7f11853fe028853f4a29853f0059853f6170853fa712863f8f88853ffc42843f9643843ff02e843f4949843f864b843f6dd7843fc439843f4954843f60e6853fc1d1853fb4ec853f3cef853f217d863fc4dd853fdbf8853f504b03042d000000000000002100f7b3b54affffffffffffffff090014007369676d612e6e70790100100040010000000000004001000000000000934e554d5059010076007b276465736372273a20273c6634272c2027666f727472616e5f6f72646572273a2046616c73652c20277368617065273a2028322c203234292c207d2020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020200aea6ed63fde3bd13f3a95d13f65ead13fdfdcd23f908ed33f994ad03ff044d33f222ecf3fc237d03fe5b7d03fc9d4d13fa0b1d23f7c9ccf3f5e25f93f2086f43f63c0f53f5c58f63f53a9f73facaef83fe90bf53ff96bd23f2985ce3f168fcf3fde395f3fadec5f3f3cd8603fdcf5603f61f6603fd332613f6e50613fd11d623f0c6f613fcada623fbad35f3f86b95f3ff8da5f3fd0dd5f3f498f603f49c75f3ff3e85f3fcde5613fb6cb613fd0ed613f03f1613f73a4623fe9da613f2ffd613f504b03042d000000000000002100512056cbffffffffffffffff0c0014006172726976616c732e6e70790100100090000000000000009000000000000000934e554d5059010076007b276465736372273a20273c6634272c2027666f727472616e5f6f72646572273a2046616c73652c20277368617065273a2028322c2032292c207d202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020200a0000c0400000c0400000000000000000504b03042d000000000000002100f3bdd680ffffffffffffffff0c001400626173656c696e652e6e70790100100040010000000000004001000000000000934e554d5059010076007b276465736372273a20273c6634272c2027666f727472616e5f6f72646572273a2046616c73652c20277368617065273a2028322c203234292c207d2020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020200aca18a04049f59a408e519b409ea99b40529d9c400f519d40d5199a400e0f9d400d08994005119a408b929a4015af9b40998c9c4078839940cea09c40d418334226cf994071509a407d6c9b409e499c40c6419940c25d9c403a859840478d9940eaca833fbf57843f7f11853fe028853f4a29853f0059853f6170853fa712863f8f88853f86a4853f17a8853f9e94853f98b0853f29b4853fd242863fb3a4853fb0c0853f41c4853fc2b0853fc1cc853f52d0853f195f863fd7c0853fd9dc853f504b01022d032d00000000000000210092fcb62590000000900000000700000000000000000000008001000000006964732e6e7079504b01022d032d000000000000002100f93321f540010000400100000800000000000000000000008001c90000006d65616e2e6e7079504b01022d032d000000000000002100f7b3b54a40010000400100000900000000000000000000008001430200007369676d612e6e7079504b01022d032d000000000000002100512056cb90000000900000000c00000000000000000000008001be0300006172726976616c732e6e7079504b01022d032d000000000000002100f3bdd68040010000400100000c000000000000000000000080018c040000626173656c696e652e6e7079504b05060000000005000500160100000a0600000000');
INSERT INTO public.replen_price_breaks VALUES ('00123', '', 120, 2.25, false);
INSERT INTO public.replen_price_breaks VALUES ('00123', '', 600, 2.1, false);
INSERT INTO public.replen_prices VALUES ('00123', '', '2024-05-14', 4.5, false);
INSERT INTO public.replen_prices VALUES ('00123', '', '2024-05-22', 3.99, false);
INSERT INTO public.replen_prices VALUES ('00123', '', '2024-05-25', 4.5, false);
INSERT INTO public.replen_products VALUES ('00123', '', '=1+1', 'ACME', 3, NULL, 2.5, NULL, NULL, NULL, NULL, 0.97, NULL, NULL, 6, NULL, NULL, NULL, NULL, true, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, false, false, NULL, NULL, NULL, NULL, NULL, 4.5, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO public.replen_products VALUES ('NA', 'North', 'Größe 5, <script>', 'BRILL', 2, NULL, 1250.75, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, false, false, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO public.replen_products VALUES ('KIT', '', '[red]Kit', '', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, false, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, false, false, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO public.replen_projected_months VALUES (1, 1, '2024-06', 0, 4, 184.439174, 498, 510, 17.430388, 329.560826, 1120.5, 823.9, 0, 0, 0, 'ACME', '');
INSERT INTO public.replen_projected_months VALUES (1, 1, '2024-07', 0, 329.560826, 149.408465, 0, 0, 0, 180.152361, 0, 450.38, 0, 0, 0, 'ACME', '');
INSERT INTO public.replen_projected_months VALUES (1, 3, '2024-06', 0, -2, 29.143936, 37, 33, 2.711991, 1.856064, 46277.75, 2321.47, 0, 0, 0, 'BRILL', '');
INSERT INTO public.replen_projected_months VALUES (1, 3, '2024-07', 0, 1.856064, 32.473165, 30, 34, 0.803778, 3.3829, 37522.5, 4231.16, 0, 0, 0, 'BRILL', '');
INSERT INTO public.replen_projected_orders VALUES (1, 1, 3, 7, 498);
INSERT INTO public.replen_projected_orders VALUES (1, 3, 4, 6, 4);
INSERT INTO public.replen_projected_orders VALUES (1, 3, 7, 9, 3);
INSERT INTO public.replen_projected_orders VALUES (1, 3, 10, 12, 3);
INSERT INTO public.replen_projected_orders VALUES (1, 3, 13, 15, 3);
INSERT INTO public.replen_projected_orders VALUES (1, 3, 16, 18, 3);
INSERT INTO public.replen_projected_orders VALUES (1, 3, 19, 21, 4);
INSERT INTO public.replen_projections VALUES (1, 2, '2024-06-03', '2026-12-29 04:16:21.710141+00', true, '{"months": [{"month": "2024-06", "opening": 2.0, "demand": 213.58, "ordered": 535.0, "received": 543.0, "short": 20.14, "closing": 331.42, "spend": 47398.25, "stock_value": 3145.37, "lost": 0.0, "shipped": 0.0, "waste": 0.0}, {"month": "2024-07", "opening": 331.42, "demand": 181.88, "ordered": 30.0, "received": 34.0, "short": 0.8, "closing": 183.54, "spend": 37522.5, "stock_value": 4681.54, "lost": 0.0, "shipped": 0.0, "waste": 0.0}], "warnings": ["Forecasts are loaded, but no item uses them. Set planning.forecast, or a product''s forecast, to \"imported\"."]}');
INSERT INTO public.replen_promotions VALUES ('00123', '', '', '2024-05-22', '=1+1', '2024-05-24', '2024-05-04', false);
INSERT INTO public.replen_promotions VALUES ('NA', '', 'North', '2024-06-12', '', NULL, NULL, false);
INSERT INTO public.replen_published VALUES (2, 1, 'expedite', 0, 7, 34.288808743110145, NULL, 10);
INSERT INTO public.replen_published VALUES (2, 3, 'out-of-stock', 0, 3, 3.1031542199860196, NULL, 0);
INSERT INTO public.replen_published_runs VALUES (2, '2024-06-03', 'day');
INSERT INTO public.replen_purchase_orders VALUES (1, '0042', '1', 1, 'ACME', 24, '2024-05-18', '2024-05-21', 'closed', '', 'file', '2024-06-03', 19, NULL, NULL, NULL, false, 24, 19, '2024-05-18', 24, '2024-05-21', 'closed', 18, '', NULL, '', '', NULL, NULL);
INSERT INTO public.replen_purchase_orders VALUES (2, '0043', '1', 1, 'ACME', 12, '2024-06-01', '2024-06-04', 'open', '', 'file', '2024-06-03', 19, NULL, NULL, NULL, false, 12, 19, '2024-06-01', 12, '2024-06-04', 'open', NULL, '', NULL, '', '', NULL, NULL);
INSERT INTO public.replen_purchase_orders VALUES (3, 'RP-20240603-2', '2', 1, 'ACME', 120, '2024-06-03', '2024-06-07', 'open', 'RP-2', 'approval', '2024-06-03', 21, 2.25, NULL, NULL, true, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, '', '', NULL, 1);
INSERT INTO public.replen_receipts VALUES (1, 1, '2024-05-22', 18, 19, false, false, NULL, NULL);
INSERT INTO public.replen_receipts VALUES (2, 2, '2024-06-03', 6, 21, false, true, NULL, 2);
INSERT INTO public.replen_runs VALUES (1, '2024-06-03', true, false, 'complete', false, '2026-12-29 04:16:18.830606+00', '2026-12-29 04:16:19.841877+00', '{"planning": {"period": "day", "working_days": ["mon", "tue", "wed", "thu", "fri", "sat", "sun"], "week_start": "mon", "timezone": "UTC", "solver": "auto", "forecast": "auto", "holding_rate": 0.25, "forward_cover_days": 180.0, "seed": 0, "chunk_size": 5000, "max_age_days": 7, "match_days": 7, "currency": null}, "company": {"name": null, "address": null, "email": null}, "defaults": {"description": null, "supplier": null, "lead_time": null, "lead_time_days": null, "unit_cost": null, "order_cost": 5.0, "holding_cost": null, "shortage_cost": null, "backorder_fraction": null, "service_level": null, "fill_rate": null, "moq": null, "pack_size": null, "min_stock": null, "max_stock": null, "solver": null, "forecast": null, "active": null, "stocked": null, "like_sku": null, "volume": null, "supplier_sku": null, "purchase_unit": null, "purchase_unit_size": null, "yield_rate": null, "yield_sigma": null, "backorder_cost": null, "supplier_setup_cost": null, "supplier_holding_cost": null, "lead_time_exponent": null, "lead_time_lot": null, "category": null, "season_like": null, "max_cover_days": null, "selling_price": null, "currency": null, "shelf_life": null, "shelf_life_days": null, "waste_cost": null, "sells_first": null}, "service_by_class": {"a": null, "b": null, "c": null}, "limits": {"budget": null, "warehouse": null}, "moves": {"allowed": false, "lead_time_days": 3.0, "order_cost": 0.0, "unit_cost": 0.0, "keep_days": 90.0}, "forecast": {"bound_sigmas": 3.0, "average_days": 56, "average_weeks": 13, "average_months": 3, "weekday_weeks": 9, "spike_ratio": 4.0, "holidays": null, "closed_dates": []}, "tro": {"alpha": 0.7, "target": null, "gamma": "item", "engine": "auto", "time_limit": 30.0, "gap": null, "paper_horizon": null}, "sampled": {"shortage_weight": 1.0, "supplier_cost_share": 0.25}, "dynamic_rq": {"variant": "lots"}, "scenario_rq": {"approach": "auto", "method": "robust", "zeta": 0.0, "nu": 0.0}, "crashing": {"distribution": "normal", "service_basis": "cycle", "one_open_order": false}, "assembly_rq": {"coupling": "time-average", "lead_time_demand": "compound", "min_safety_factor": 0.0}, "learning": {"min_orders": 5, "scenarios": 5, "quick_lead_time": 2.0, "overdue_cap": 3.0}, "backtest": {"random_supply": true}, "files": {"date_order": null, "decimal": null, "encoding": null, "columns": {}, "where": {}}, "odoo": {"url": null, "key": null, "database": null, "company": null, "skip": [], "calls_per_second": null, "page_size": 2000, "timeout_seconds": 120.0}, "send": {"table": null, "url": null, "webhook": null, "token": null, "timeout_seconds": 30.0, "retries": 2, "retry_seconds": 2.0}, "schedule": {"cron": "0 5 * * *", "tune_cron": null, "port": 4200, "name": null, "folder": null, "project_months": null, "keep_days": 90}, "tuning": {"slow, backordered": {}, "irregular, backordered": {}, "steady, backordered": {}}}', '{"period": "day", "working_days": [0, 1, 2, 3, 4, 5, 6], "week_start": 0}', 20, 0, '{"lines": 1, "value": 11256.75, "transfers": 0, "statuses": {"out-of-stock": 1, "expedite": 1, "not-planned": 1}, "newest_demand": "2024-06-02", "warnings": ["Forecasts are loaded, but no item uses them. Set planning.forecast, or a product''s forecast, to \"imported\"."], "remarks": {"Assumed a holding cost of 25% of the price a year.": 2, "Under a year of sales is too short to know its season. If it has one, give it a season_like.": 2, "Not planned. It is inactive.": 1, "Assumed a service level of 95%.": 1, "Assumed the shortage cost that the service target implies.": 1}, "untuned": false, "methods": {}, "abc_limits": [319785.50625, 319785.50625]}', NULL, '2024-06-03', NULL);
INSERT INTO public.replen_runs VALUES (2, '2024-06-03', true, false, 'complete', true, '2026-12-29 04:16:19.897964+00', '2026-12-29 04:16:21.227502+00', '{"planning": {"period": "day", "working_days": ["mon", "tue", "wed", "thu", "fri", "sat", "sun"], "week_start": "mon", "timezone": "UTC", "solver": "auto", "forecast": "auto", "holding_rate": 0.25, "forward_cover_days": 180.0, "seed": 0, "chunk_size": 5000, "max_age_days": 7, "match_days": 7, "currency": null}, "company": {"name": null, "address": null, "email": null}, "defaults": {"description": null, "supplier": null, "lead_time": null, "lead_time_days": null, "unit_cost": null, "order_cost": 5.0, "holding_cost": null, "shortage_cost": null, "backorder_fraction": null, "service_level": null, "fill_rate": null, "moq": null, "pack_size": null, "min_stock": null, "max_stock": null, "solver": null, "forecast": null, "active": null, "stocked": null, "like_sku": null, "volume": null, "supplier_sku": null, "purchase_unit": null, "purchase_unit_size": null, "yield_rate": null, "yield_sigma": null, "backorder_cost": null, "supplier_setup_cost": null, "supplier_holding_cost": null, "lead_time_exponent": null, "lead_time_lot": null, "category": null, "season_like": null, "max_cover_days": null, "selling_price": null, "currency": null, "shelf_life": null, "shelf_life_days": null, "waste_cost": null, "sells_first": null}, "service_by_class": {"a": null, "b": null, "c": null}, "limits": {"budget": null, "warehouse": null}, "moves": {"allowed": false, "lead_time_days": 3.0, "order_cost": 0.0, "unit_cost": 0.0, "keep_days": 90.0}, "forecast": {"bound_sigmas": 3.0, "average_days": 56, "average_weeks": 13, "average_months": 3, "weekday_weeks": 9, "spike_ratio": 4.0, "holidays": null, "closed_dates": []}, "tro": {"alpha": 0.7, "target": null, "gamma": "item", "engine": "auto", "time_limit": 30.0, "gap": null, "paper_horizon": null}, "sampled": {"shortage_weight": 1.0, "supplier_cost_share": 0.25}, "dynamic_rq": {"variant": "lots"}, "scenario_rq": {"approach": "auto", "method": "robust", "zeta": 0.0, "nu": 0.0}, "crashing": {"distribution": "normal", "service_basis": "cycle", "one_open_order": false}, "assembly_rq": {"coupling": "time-average", "lead_time_demand": "compound", "min_safety_factor": 0.0}, "learning": {"min_orders": 5, "scenarios": 5, "quick_lead_time": 2.0, "overdue_cap": 3.0}, "backtest": {"random_supply": true}, "files": {"date_order": null, "decimal": null, "encoding": null, "columns": {}, "where": {}}, "odoo": {"url": null, "key": null, "database": null, "company": null, "skip": [], "calls_per_second": null, "page_size": 2000, "timeout_seconds": 120.0}, "send": {"table": null, "url": null, "webhook": null, "token": null, "timeout_seconds": 30.0, "retries": 2, "retry_seconds": 2.0}, "schedule": {"cron": "0 5 * * *", "tune_cron": null, "port": 4200, "name": null, "folder": null, "project_months": null, "keep_days": 90}, "tuning": {"slow, backordered": {}, "irregular, backordered": {}, "steady, backordered": {}}}', '{"period": "day", "working_days": [0, 1, 2, 3, 4, 5, 6], "week_start": 0}', 21, 1, '{"lines": 1, "value": 11256.75, "transfers": 0, "statuses": {"out-of-stock": 1, "expedite": 1, "not-planned": 1}, "newest_demand": "2024-06-02", "warnings": ["Forecasts are loaded, but no item uses them. Set planning.forecast, or a product''s forecast, to \"imported\"."], "remarks": {"Assumed a holding cost of 25% of the price a year.": 2, "Under a year of sales is too short to know its season. If it has one, give it a season_like.": 2, "Not planned. It is inactive.": 1, "Assumed a service level of 95%.": 1, "Assumed the shortage cost that the service target implies.": 1}, "untuned": false, "methods": {}, "abc_limits": [319785.50625, 319785.50625]}', NULL, '2024-06-03', NULL);
INSERT INTO public.replen_shutdowns VALUES ('ACME', '2024-06-23', '2024-06-30', false);
INSERT INTO public.replen_sources VALUES ('00123', '', '=SWIFT', 1, NULL, 4.25, 'USD', NULL, NULL, 1, '007', false);
INSERT INTO public.replen_state VALUES ('replen_availability.oldest', '"2024-05-25"');
INSERT INTO public.replen_state VALUES ('replen_availability.newest.file', '"2024-05-26"');
INSERT INTO public.replen_state VALUES ('replen_demand.oldest', '"2024-05-14"');
INSERT INTO public.replen_state VALUES ('replen_demand.newest.file', '"2024-06-02"');
INSERT INTO public.replen_state VALUES ('period_of_values', '{"products": "day", "suppliers": "day", "capacities": "day", "lead-time-scenarios": "day", "forecast-overrides": "day"}');
INSERT INTO public.replen_stock VALUES (1, '2024-06-03', 4, 0, 20, false, 0, NULL, NULL, false);
INSERT INTO public.replen_stock VALUES (3, '2024-06-03', 0, 2, 20, false, 0, NULL, NULL, false);
INSERT INTO public.replen_suppliers VALUES ('ACME', '', 500, 100, 'mon,thu', 12.5, false, NULL, NULL, NULL, NULL, NULL);
INSERT INTO public.replen_tunings VALUES (1, '2024-06-03', 'day', '2026-12-29 04:16:18.809342+00', '{"slow, backordered": {}, "irregular, backordered": {}, "steady, backordered": {}}', '[{"segment": "irregular, backordered", "items": 1, "choice": "the default", "default_cost": 14.417008898015059, "tuned_cost": 14.417008898015059}]');
INSERT INTO public.replen_users VALUES ('buying', 'buyer', NULL, '2026-12-29 04:16:23.810748+00');
SELECT pg_catalog.setval('public.replen_actions_id_seq', 1, false);
SELECT pg_catalog.setval('public.replen_backtests_id_seq', 1, true);
SELECT pg_catalog.setval('public.replen_decisions_id_seq', 2, true);
SELECT pg_catalog.setval('public.replen_items_id_seq', 3, true);
SELECT pg_catalog.setval('public.replen_loads_id_seq', 21, true);
SELECT pg_catalog.setval('public.replen_outbox_attempts_id_seq', 1, true);
SELECT pg_catalog.setval('public.replen_outbox_orders_id_seq', 1, true);
SELECT pg_catalog.setval('public.replen_projections_id_seq', 1, true);
SELECT pg_catalog.setval('public.replen_purchase_orders_id_seq', 3, true);
SELECT pg_catalog.setval('public.replen_receipts_id_seq', 2, true);
SELECT pg_catalog.setval('public.replen_runs_id_seq', 2, true);
SELECT pg_catalog.setval('public.replen_tunings_id_seq', 1, true);
ALTER TABLE ONLY public.replen_actions
    ADD CONSTRAINT replen_actions_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.replen_alembic_version
    ADD CONSTRAINT replen_alembic_version_pkc PRIMARY KEY (version_num);
ALTER TABLE ONLY public.replen_availability
    ADD CONSTRAINT replen_availability_pkey PRIMARY KEY (item_id, date);
ALTER TABLE ONLY public.replen_backtest_items
    ADD CONSTRAINT replen_backtest_items_pkey PRIMARY KEY (backtest_id, solver, item_id);
ALTER TABLE ONLY public.replen_backtests
    ADD CONSTRAINT replen_backtests_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.replen_batches
    ADD CONSTRAINT replen_batches_pkey PRIMARY KEY (item_id, load_id, date, expiry_date);
ALTER TABLE ONLY public.replen_bills_of_materials
    ADD CONSTRAINT replen_bills_of_materials_pkey PRIMARY KEY (sku, location, component);
ALTER TABLE ONLY public.replen_capacities
    ADD CONSTRAINT replen_capacities_pkey PRIMARY KEY (supplier, start_date);
ALTER TABLE ONLY public.replen_crashing_options
    ADD CONSTRAINT replen_crashing_options_pkey PRIMARY KEY (sku, location, part);
ALTER TABLE ONLY public.replen_customer_orders
    ADD CONSTRAINT replen_customer_orders_pkey PRIMARY KEY (order_id, sku, location, date);
ALTER TABLE ONLY public.replen_decisions
    ADD CONSTRAINT replen_decisions_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.replen_demand
    ADD CONSTRAINT replen_demand_pkey PRIMARY KEY (item_id, date);
ALTER TABLE ONLY public.replen_exchange_rates
    ADD CONSTRAINT replen_exchange_rates_pkey PRIMARY KEY (currency, date);
ALTER TABLE ONLY public.replen_forecast_overrides
    ADD CONSTRAINT replen_forecast_overrides_pkey PRIMARY KEY (sku, location, start_date);
ALTER TABLE ONLY public.replen_forecasts
    ADD CONSTRAINT replen_forecasts_pkey PRIMARY KEY (sku, location, date, made_on);
ALTER TABLE ONLY public.replen_items
    ADD CONSTRAINT replen_items_key UNIQUE (sku, location);
ALTER TABLE ONLY public.replen_items
    ADD CONSTRAINT replen_items_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.replen_lead_time_scenarios
    ADD CONSTRAINT replen_lead_time_scenarios_pkey PRIMARY KEY (sku, location, lead_time);
ALTER TABLE ONLY public.replen_lines
    ADD CONSTRAINT replen_lines_pkey PRIMARY KEY (run_id, item_id, number);
ALTER TABLE ONLY public.replen_loads
    ADD CONSTRAINT replen_loads_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.replen_locations
    ADD CONSTRAINT replen_locations_pkey PRIMARY KEY (location);
ALTER TABLE ONLY public.replen_matches
    ADD CONSTRAINT replen_matches_pkey PRIMARY KEY (id, old_id, new_id);
ALTER TABLE ONLY public.replen_outbox_attempts
    ADD CONSTRAINT replen_outbox_attempts_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.replen_outbox_orders
    ADD CONSTRAINT replen_outbox_orders_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.replen_outlooks
    ADD CONSTRAINT replen_outlooks_pkey PRIMARY KEY (run_id, number);
ALTER TABLE ONLY public.replen_price_breaks
    ADD CONSTRAINT replen_price_breaks_pkey PRIMARY KEY (sku, location, quantity);
ALTER TABLE ONLY public.replen_prices
    ADD CONSTRAINT replen_prices_pkey PRIMARY KEY (sku, location, date);
ALTER TABLE ONLY public.replen_products
    ADD CONSTRAINT replen_products_pkey PRIMARY KEY (sku, location);
ALTER TABLE ONLY public.replen_projected_months
    ADD CONSTRAINT replen_projected_months_pkey PRIMARY KEY (projection_id, item_id, month, source);
ALTER TABLE ONLY public.replen_projected_orders
    ADD CONSTRAINT replen_projected_orders_pkey PRIMARY KEY (projection_id, item_id, placed, due);
ALTER TABLE ONLY public.replen_projections
    ADD CONSTRAINT replen_projections_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.replen_promotions
    ADD CONSTRAINT replen_promotions_pkey PRIMARY KEY (sku, category, location, start_date, type);
ALTER TABLE ONLY public.replen_published
    ADD CONSTRAINT replen_published_pkey PRIMARY KEY (run_id, item_id);
ALTER TABLE ONLY public.replen_published_runs
    ADD CONSTRAINT replen_published_runs_pkey PRIMARY KEY (run_id);
ALTER TABLE ONLY public.replen_purchase_orders
    ADD CONSTRAINT replen_purchase_orders_key UNIQUE (order_id, line, item_id);
ALTER TABLE ONLY public.replen_purchase_orders
    ADD CONSTRAINT replen_purchase_orders_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.replen_receipts
    ADD CONSTRAINT replen_receipts_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.replen_runs
    ADD CONSTRAINT replen_runs_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.replen_shutdowns
    ADD CONSTRAINT replen_shutdowns_pkey PRIMARY KEY (supplier, start_date);
ALTER TABLE ONLY public.replen_sources
    ADD CONSTRAINT replen_sources_pkey PRIMARY KEY (sku, location, supplier);
ALTER TABLE ONLY public.replen_state
    ADD CONSTRAINT replen_state_pkey PRIMARY KEY (key);
ALTER TABLE ONLY public.replen_stock
    ADD CONSTRAINT replen_stock_pkey PRIMARY KEY (item_id, date);
ALTER TABLE ONLY public.replen_suppliers
    ADD CONSTRAINT replen_suppliers_pkey PRIMARY KEY (supplier, location);
ALTER TABLE ONLY public.replen_tokens
    ADD CONSTRAINT replen_tokens_pkey PRIMARY KEY (token_hash);
ALTER TABLE ONLY public.replen_tunings
    ADD CONSTRAINT replen_tunings_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.replen_users
    ADD CONSTRAINT replen_users_pkey PRIMARY KEY (name);
CREATE INDEX replen_bills_of_materials_by_component ON public.replen_bills_of_materials USING btree (component);
CREATE INDEX replen_customer_orders_by_sku ON public.replen_customer_orders USING btree (sku);
CREATE INDEX replen_decisions_by_item_id ON public.replen_decisions USING btree (item_id);
CREATE INDEX replen_decisions_by_outcome ON public.replen_decisions USING btree (outcome);
CREATE INDEX replen_decisions_by_purchase_order_id ON public.replen_decisions USING btree (purchase_order_id);
CREATE INDEX replen_decisions_by_recommendation_id ON public.replen_decisions USING btree (recommendation_id);
CREATE INDEX replen_items_by_seed ON public.replen_items USING btree (seed);
CREATE INDEX replen_lines_listed ON public.replen_lines USING btree (run_id, item_id, number, recommendation_id, supplier, from_location, status, quantity, unit_cost, money_at_risk, due_date, stock);
CREATE INDEX replen_matches_by_item_id ON public.replen_matches USING btree (item_id);
CREATE INDEX replen_matches_by_state ON public.replen_matches USING btree (state);
CREATE INDEX replen_outbox_attempts_by_outbox_id ON public.replen_outbox_attempts USING btree (outbox_id);
CREATE INDEX replen_outbox_orders_by_erp_number ON public.replen_outbox_orders USING btree (erp_number);
CREATE INDEX replen_outbox_orders_by_state ON public.replen_outbox_orders USING btree (state);
CREATE INDEX replen_purchase_orders_by_item_id ON public.replen_purchase_orders USING btree (item_id);
CREATE INDEX replen_purchase_orders_by_origin ON public.replen_purchase_orders USING btree (origin);
CREATE INDEX replen_purchase_orders_by_outbox_id ON public.replen_purchase_orders USING btree (outbox_id);
CREATE INDEX replen_purchase_orders_by_reference ON public.replen_purchase_orders USING btree (reference);
CREATE INDEX replen_purchase_orders_by_status ON public.replen_purchase_orders USING btree (status);
CREATE INDEX replen_receipts_by_purchase_order_id ON public.replen_receipts USING btree (purchase_order_id);
