BEGIN TRANSACTION;
CREATE TABLE replen_actions (
	id INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT, 
	done_at DATETIME NOT NULL, 
	done_by TEXT NOT NULL, 
	code TEXT NOT NULL, 
	text TEXT NOT NULL
);
CREATE TABLE replen_alembic_version (
	version_num VARCHAR(32) NOT NULL, 
	CONSTRAINT replen_alembic_version_pkc PRIMARY KEY (version_num)
);
INSERT INTO "replen_alembic_version" VALUES('0002');
CREATE TABLE replen_availability (
	item_id INTEGER NOT NULL, 
	date DATE NOT NULL, 
	in_stock DOUBLE NOT NULL, 
	from_source BOOLEAN DEFAULT 0 NOT NULL, no_figure BOOLEAN DEFAULT 0 NOT NULL, 
	PRIMARY KEY (item_id, date)
)
 WITHOUT ROWID

;
INSERT INTO "replen_availability" VALUES(1,'2024-05-25',0.0,0,0);
INSERT INTO "replen_availability" VALUES(1,'2024-05-26',1.0,0,0);
CREATE TABLE replen_backtest_items (
	backtest_id INTEGER NOT NULL, 
	solver TEXT NOT NULL, 
	item_id INTEGER NOT NULL, 
	ordering DOUBLE, 
	holding DOUBLE, 
	shortage DOUBLE, 
	total DOUBLE, 
	purchases DOUBLE, 
	fill_rate DOUBLE, 
	service_level DOUBLE, 
	cycle_service_level DOUBLE, 
	mean_stock_value DOUBLE, 
	orders DOUBLE, waste DOUBLE, 
	PRIMARY KEY (backtest_id, solver, item_id)
);
INSERT INTO "replen_backtest_items" VALUES(1,'tro',1,0.0,7.35797399041752120396e-02,8.17738991558292696061e+01,8.18474788957334453698e+01,0.0,5.14285714285713790872e-02,0.4,0.0,21.5,0.0,0.0);
INSERT INTO "replen_backtest_items" VALUES(1,'tro',3,5.0,1.19852840520191659122e+01,0.0,1.69852840520191676891e+01,5003.0,1.0,1.0,1.0,3502.1,1.0,0.0);
INSERT INTO "replen_backtest_items" VALUES(1,'dynamic-rq',1,0.0,7.35797399041752120396e-02,8.17738991558292696061e+01,8.18474788957334453698e+01,0.0,5.14285714285713790872e-02,0.4,0.0,21.5,0.0,0.0);
INSERT INTO "replen_backtest_items" VALUES(1,'dynamic-rq',3,10.0,1.19852840520191659122e+01,0.0,2.19852840520191676891e+01,10006.0,1.0,1.0,1.0,3502.1,2.0,0.0);
CREATE TABLE replen_backtests (
	id INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT, 
	made_at DATETIME NOT NULL, 
	settings JSON NOT NULL, 
	result JSON NOT NULL
);
INSERT INTO "replen_backtests" VALUES(1,'2026-12-29 04:16:07.981855','{"planning": {"period": "day", "working_days": ["mon", "tue", "wed", "thu", "fri", "sat", "sun"], "week_start": "mon", "timezone": "UTC", "solver": "auto", "forecast": "auto", "holding_rate": 0.25, "forward_cover_days": 180.0, "seed": 0, "chunk_size": 5000, "max_age_days": 7, "match_days": 7, "currency": null}, "company": {"name": null, "address": null, "email": null}, "defaults": {"description": null, "supplier": null, "lead_time": null, "lead_time_days": null, "unit_cost": null, "order_cost": 5.0, "holding_cost": null, "shortage_cost": null, "backorder_fraction": null, "service_level": null, "fill_rate": null, "moq": null, "pack_size": null, "min_stock": null, "max_stock": null, "solver": null, "forecast": null, "active": null, "stocked": null, "like_sku": null, "volume": null, "supplier_sku": null, "purchase_unit": null, "purchase_unit_size": null, "yield_rate": null, "yield_sigma": null, "backorder_cost": null, "supplier_setup_cost": null, "supplier_holding_cost": null, "lead_time_exponent": null, "lead_time_lot": null, "category": null, "season_like": null, "max_cover_days": null, "selling_price": null, "currency": null, "shelf_life": null, "shelf_life_days": null, "waste_cost": null, "sells_first": null}, "service_by_class": {"a": null, "b": null, "c": null}, "limits": {"budget": null, "warehouse": null}, "moves": {"allowed": false, "lead_time_days": 3.0, "order_cost": 0.0, "unit_cost": 0.0, "keep_days": 90.0}, "forecast": {"bound_sigmas": 3.0, "average_days": 56, "average_weeks": 13, "average_months": 3, "weekday_weeks": 9, "spike_ratio": 4.0, "holidays": null, "closed_dates": []}, "tro": {"alpha": 0.7, "target": null, "gamma": "item", "engine": "auto", "time_limit": 30.0, "gap": null, "paper_horizon": null}, "sampled": {"shortage_weight": 1.0, "supplier_cost_share": 0.25}, "dynamic_rq": {"variant": "lots"}, "scenario_rq": {"approach": "auto", "method": "robust", "zeta": 0.0, "nu": 0.0}, "crashing": {"distribution": "normal", "service_basis": "cycle", "one_open_order": false}, "assembly_rq": {"coupling": "time-average", "lead_time_demand": "compound", "min_safety_factor": 0.0}, "learning": {"min_orders": 5, "scenarios": 5, "quick_lead_time": 2.0, "overdue_cap": 3.0}, "backtest": {"random_supply": true}, "files": {"date_order": null, "decimal": null, "encoding": null, "columns": {}, "where": {}}, "odoo": {"url": null, "key": null, "database": null, "company": null, "skip": [], "calls_per_second": null, "page_size": 2000, "timeout_seconds": 120.0}, "send": {"table": null, "url": null, "webhook": null, "token": null, "timeout_seconds": 30.0, "retries": 2, "retry_seconds": 2.0}, "schedule": {"cron": "0 5 * * *", "tune_cron": null, "port": 4200, "name": null, "folder": null, "project_months": null, "keep_days": 90}}','{"from": "2024-05-29", "to": "2024-06-02", "period": "day", "dates": ["2024-05-29", "2024-05-30", "2024-05-31", "2024-06-01", "2024-06-02"], "items": 2, "left_out": {"It is inactive.": 1}, "warnings": ["Forecasts are loaded, but no item uses them. Set planning.forecast, or a product''s forecast, to \"imported\".", "2 items had no stock count at the start, so each begins with its usual demand for the lead time and one period, plus a safety stock for 95%."], "solvers": [{"solver": "tro", "ordering": 5.0, "holding": 12.058863791923342, "shortage": 81.77389915582927, "total": 98.83276294775261, "purchases": 5003.0, "fill_rate": 0.062146892655367214, "service_level": 0.7, "cycle_service_level": 0.6666666666666667, "mean_stock_value": 3523.6, "orders": 1.0, "waste": 0.0, "items": 2, "against_first": null, "forecast": {"coverage": 1.0, "bias": -0.013902096302155664, "scaled_error": 13.902096302155787}}, {"solver": "dynamic-rq", "ordering": 10.0, "holding": 12.058863791923342, "shortage": 81.77389915582927, "total": 103.83276294775261, "purchases": 10006.0, "fill_rate": 0.062146892655367214, "service_level": 0.7, "cycle_service_level": 0.6666666666666667, "mean_stock_value": 3523.6, "orders": 2.0, "waste": 0.0, "items": 2, "against_first": {"ordering": {"difference": 5.0, "low": 0.0, "high": 10.0}, "holding": {"difference": 0.0, "low": 0.0, "high": 0.0}, "shortage": {"difference": 0.0, "low": 0.0, "high": 0.0}, "total": {"difference": 5.0, "low": 0.0, "high": 10.0}, "purchases": {"difference": 5003.0, "low": 0.0, "high": 10006.0}, "fill_rate": {"difference": 0.0, "low": 0.0, "high": 0.0}, "service_level": {"difference": 0.0, "low": 0.0, "high": 0.0}, "cycle_service_level": {"difference": 0.0, "low": 0.0, "high": 0.0}, "mean_stock_value": {"difference": 0.0, "low": 0.0, "high": 0.0}, "orders": {"difference": 1.0, "low": 0.0, "high": 2.0}, "waste": {"difference": 0.0, "low": 0.0, "high": 0.0}}, "forecast": {"coverage": 1.0, "bias": -0.013902096302155664, "scaled_error": 13.902096302155787}}], "cost_by_period": {"tro": [2.6076, 6.7464, 28.6013, 30.7561, 30.1213], "dynamic-rq": [2.6076, 6.7464, 28.6013, 30.7561, 35.1213]}, "frontier": {"items": 2, "points": [{"alpha": 0.1, "cost_deviation": 12.66984375073058, "ordering": 15.0, "holding": 23.36259411362081, "shortage": 54.22085329682861, "total": 92.58344741044942, "purchases": 17519.75, "fill_rate": 0.06967984934086624, "service_level": 0.8, "cycle_service_level": 0.75, "mean_stock_value": 6826.55, "orders": 3.0, "waste": 0.0}, {"alpha": 0.3, "cost_deviation": 12.070461525020017, "ordering": 15.0, "holding": 18.226043805612594, "shortage": 54.22085329682861, "total": 87.4468971024412, "purchases": 15018.25, "fill_rate": 0.06967984934086624, "service_level": 0.8, "cycle_service_level": 0.75, "mean_stock_value": 5325.65, "orders": 3.0, "waste": 0.0}, {"alpha": 0.5, "cost_deviation": 11.425873519953953, "ordering": 15.0, "holding": 13.94558521560575, "shortage": 54.22085329682861, "total": 83.16643851243435, "purchases": 12516.75, "fill_rate": 0.06967984934086624, "service_level": 0.8, "cycle_service_level": 0.75, "mean_stock_value": 4074.9, "orders": 3.0, "waste": 0.0}, {"alpha": 0.7, "cost_deviation": 12.224749317403804, "ordering": 10.0, "holding": 12.233401779603012, "shortage": 54.22085329682861, "total": 76.45425507643162, "purchases": 6263.0, "fill_rate": 0.06967984934086624, "service_level": 0.8, "cycle_service_level": 0.75, "mean_stock_value": 3574.6, "orders": 2.0, "waste": 0.0}, {"alpha": 0.9, "cost_deviation": 17.761554509387746, "ordering": 5.0, "holding": 6.066221765913757, "shortage": 98.03964179785527, "total": 109.10586356376902, "purchases": 7504.5, "fill_rate": 0.06026365348399243, "service_level": 0.6, "cycle_service_level": 0.0, "mean_stock_value": 1772.55, "orders": 1.0, "waste": 0.0}]}}');
CREATE TABLE replen_batches (
	item_id INTEGER NOT NULL, 
	load_id INTEGER NOT NULL, 
	date DATE NOT NULL, 
	expiry_date DATE NOT NULL, 
	quantity DOUBLE NOT NULL, 
	PRIMARY KEY (item_id, load_id, date, expiry_date)
);
INSERT INTO "replen_batches" VALUES(1,20,'2024-06-03','2024-09-01',1.0);
CREATE TABLE replen_bills_of_materials (
	sku TEXT NOT NULL, 
	location TEXT NOT NULL, 
	component TEXT NOT NULL, 
	usage DOUBLE, 
	from_source BOOLEAN DEFAULT 0 NOT NULL, 
	PRIMARY KEY (sku, location, component)
);
INSERT INTO "replen_bills_of_materials" VALUES('KIT','','00123',2.0,0);
CREATE TABLE replen_capacities (
	supplier TEXT NOT NULL, 
	start_date DATE NOT NULL, 
	end_date DATE, 
	capacity DOUBLE, 
	from_source BOOLEAN DEFAULT 0 NOT NULL, 
	PRIMARY KEY (supplier, start_date)
);
INSERT INTO "replen_capacities" VALUES('ACME','2024-06-17','2024-06-22',250.0,0);
CREATE TABLE replen_crashing_options (
	sku TEXT NOT NULL, 
	location TEXT NOT NULL, 
	part TEXT NOT NULL, 
	normal_days DOUBLE, 
	minimum_days DOUBLE, 
	cost_per_day DOUBLE, 
	from_source BOOLEAN DEFAULT 0 NOT NULL, 
	PRIMARY KEY (sku, location, part)
);
INSERT INTO "replen_crashing_options" VALUES('00123','','freight',3.0,1.0,4.5,0);
CREATE TABLE replen_customer_orders (
	order_id TEXT NOT NULL, 
	sku TEXT NOT NULL, 
	location TEXT NOT NULL, 
	date DATE NOT NULL, 
	quantity DOUBLE, 
	ordered_date DATE, 
	from_source BOOLEAN DEFAULT 0 NOT NULL, 
	PRIMARY KEY (order_id, sku, location, date)
);
INSERT INTO "replen_customer_orders" VALUES('SO-1','00123','','2024-06-18',40.0,'2024-05-30',0);
CREATE TABLE "replen_decisions" (
	id INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT, 
	recommendation_id BIGINT, 
	decision TEXT NOT NULL, 
	quantity DOUBLE, 
	snooze_until DATE, 
	decided_on DATE, 
	decided_by TEXT DEFAULT 'sql' NOT NULL, 
	decided_at DATETIME DEFAULT (CURRENT_TIMESTAMP) NOT NULL, 
	outcome TEXT, 
	remark TEXT, 
	item_id INTEGER, 
	purchase_order_id INTEGER, 
	forced BOOLEAN DEFAULT 0 NOT NULL, 
	CONSTRAINT replen_decisions_quantity CHECK (quantity > 0 and quantity <= 1e12), 
	CONSTRAINT replen_decisions_dates CHECK (coalesce(date(decided_on) = decided_on, decided_on is null) and date(decided_at) is not null and coalesce(date(snooze_until) = snooze_until, snooze_until is null)), 
	CONSTRAINT replen_decisions_decision CHECK (decision in ('approve', 'reject', 'receive', 'cancel', 'amend'))
);
INSERT INTO "replen_decisions" VALUES(1,NULL,'receive',6.0,NULL,'2024-06-03','stores','2026-12-29 04:16:10.683866','done',NULL,1,2,0);
INSERT INTO "replen_decisions" VALUES(2,200000001,'approve',120.0,NULL,'2024-06-03','buying','2026-12-29 04:16:13.275043','done',NULL,1,3,0);
CREATE TABLE replen_demand (
	item_id INTEGER NOT NULL, 
	date DATE NOT NULL, 
	quantity DOUBLE NOT NULL, 
	excluded DOUBLE DEFAULT '0' NOT NULL, 
	from_source BOOLEAN DEFAULT 0 NOT NULL, 
	PRIMARY KEY (item_id, date)
)
 WITHOUT ROWID

;
INSERT INTO "replen_demand" VALUES(1,'2024-05-14',3.0,0.0,0);
INSERT INTO "replen_demand" VALUES(1,'2024-05-15',6.0,0.0,0);
INSERT INTO "replen_demand" VALUES(1,'2024-05-16',5.0,0.0,0);
INSERT INTO "replen_demand" VALUES(1,'2024-05-17',4.0,0.0,0);
INSERT INTO "replen_demand" VALUES(1,'2024-05-18',3.0,0.0,0);
INSERT INTO "replen_demand" VALUES(1,'2024-05-19',6.0,0.0,0);
INSERT INTO "replen_demand" VALUES(1,'2024-05-20',5.0,0.0,0);
INSERT INTO "replen_demand" VALUES(1,'2024-05-21',4.0,0.0,0);
INSERT INTO "replen_demand" VALUES(1,'2024-05-22',3.0,0.0,0);
INSERT INTO "replen_demand" VALUES(1,'2024-05-23',6.0,0.0,0);
INSERT INTO "replen_demand" VALUES(1,'2024-05-24',5.0,0.0,0);
INSERT INTO "replen_demand" VALUES(1,'2024-05-25',4.0,0.0,0);
INSERT INTO "replen_demand" VALUES(1,'2024-05-26',3.0,0.0,0);
INSERT INTO "replen_demand" VALUES(1,'2024-05-27',6.0,0.0,0);
INSERT INTO "replen_demand" VALUES(1,'2024-05-28',5.0,0.0,0);
INSERT INTO "replen_demand" VALUES(1,'2024-05-29',4.0,0.0,0);
INSERT INTO "replen_demand" VALUES(1,'2024-05-30',3.0,0.0,0);
INSERT INTO "replen_demand" VALUES(1,'2024-05-31',6.0,500.0,0);
INSERT INTO "replen_demand" VALUES(1,'2024-06-01',5.0,0.0,0);
INSERT INTO "replen_demand" VALUES(1,'2024-06-02',4.0,0.0,0);
INSERT INTO "replen_demand" VALUES(2,'2024-06-01',1.5,0.0,0);
INSERT INTO "replen_demand" VALUES(3,'2024-05-14',2.0,0.0,0);
INSERT INTO "replen_demand" VALUES(3,'2024-05-15',1.0,0.0,0);
INSERT INTO "replen_demand" VALUES(3,'2024-05-16',0.0,0.0,0);
INSERT INTO "replen_demand" VALUES(3,'2024-05-17',2.0,0.0,0);
INSERT INTO "replen_demand" VALUES(3,'2024-05-18',1.0,0.0,0);
INSERT INTO "replen_demand" VALUES(3,'2024-05-19',0.0,0.0,0);
INSERT INTO "replen_demand" VALUES(3,'2024-05-20',2.0,0.0,0);
INSERT INTO "replen_demand" VALUES(3,'2024-05-21',1.0,0.0,0);
INSERT INTO "replen_demand" VALUES(3,'2024-05-22',0.0,0.0,0);
INSERT INTO "replen_demand" VALUES(3,'2024-05-23',2.0,0.0,0);
INSERT INTO "replen_demand" VALUES(3,'2024-05-24',1.0,0.0,0);
INSERT INTO "replen_demand" VALUES(3,'2024-05-25',0.0,0.0,0);
INSERT INTO "replen_demand" VALUES(3,'2024-05-26',2.0,0.0,0);
INSERT INTO "replen_demand" VALUES(3,'2024-05-27',1.0,0.0,0);
INSERT INTO "replen_demand" VALUES(3,'2024-05-28',0.0,0.0,0);
INSERT INTO "replen_demand" VALUES(3,'2024-05-29',2.0,0.0,0);
INSERT INTO "replen_demand" VALUES(3,'2024-05-30',1.0,0.0,0);
INSERT INTO "replen_demand" VALUES(3,'2024-05-31',0.0,0.0,0);
INSERT INTO "replen_demand" VALUES(3,'2024-06-01',2.0,0.0,0);
INSERT INTO "replen_demand" VALUES(3,'2024-06-02',1.0,0.0,0);
CREATE TABLE replen_exchange_rates (
	currency TEXT NOT NULL, 
	date DATE NOT NULL, 
	rate DOUBLE, 
	from_source BOOLEAN DEFAULT 0 NOT NULL, 
	PRIMARY KEY (currency, date)
);
INSERT INTO "replen_exchange_rates" VALUES('USD','1900-01-01',0.9,0);
INSERT INTO "replen_exchange_rates" VALUES('USD','2024-05-31',0.85,0);
CREATE TABLE replen_faults (
	kind TEXT NOT NULL, 
	sku TEXT NOT NULL, 
	location TEXT NOT NULL, 
	supplier TEXT NOT NULL, 
	problem TEXT NOT NULL
);
CREATE TABLE replen_forecast_overrides (
	sku TEXT NOT NULL, 
	location TEXT NOT NULL, 
	start_date DATE NOT NULL, 
	end_date DATE, 
	quantity DOUBLE, 
	uplift DOUBLE, 
	from_source BOOLEAN DEFAULT 0 NOT NULL, 
	PRIMARY KEY (sku, location, start_date)
);
INSERT INTO "replen_forecast_overrides" VALUES('00123','','2024-06-17','2024-06-23',NULL,0.25,0);
CREATE TABLE replen_forecasts (
	sku TEXT NOT NULL, 
	location TEXT NOT NULL, 
	date DATE NOT NULL, 
	made_on DATE NOT NULL, 
	mean DOUBLE, 
	sigma DOUBLE, 
	from_source BOOLEAN DEFAULT 0 NOT NULL, 
	PRIMARY KEY (sku, location, date, made_on)
);
INSERT INTO "replen_forecasts" VALUES('NA','North','2024-06-03','2024-06-02',1.25,0.5,0);
INSERT INTO "replen_forecasts" VALUES('NA','North','2024-06-04','1900-01-01',1.0,NULL,0);
CREATE TABLE replen_items (
	id INTEGER NOT NULL, 
	sku TEXT NOT NULL, 
	location TEXT NOT NULL, 
	seed BIGINT NOT NULL, removed BOOLEAN DEFAULT 0 NOT NULL, supplied_from TEXT DEFAULT '' NOT NULL, 
	PRIMARY KEY (id), 
	CONSTRAINT replen_items_key UNIQUE (sku, location)
);
INSERT INTO "replen_items" VALUES(1,'00123','',7559239396283633212,0,'');
INSERT INTO "replen_items" VALUES(2,'KIT','',6543857418773419375,0,'');
INSERT INTO "replen_items" VALUES(3,'NA','North',5323288084292945032,0,'');
CREATE TABLE replen_lead_time_scenarios (
	sku TEXT NOT NULL, 
	location TEXT NOT NULL, 
	lead_time DOUBLE NOT NULL, 
	probability DOUBLE, 
	from_source BOOLEAN DEFAULT 0 NOT NULL, 
	PRIMARY KEY (sku, location, lead_time)
);
INSERT INTO "replen_lead_time_scenarios" VALUES('00123','',3.0,0.8,0);
INSERT INTO "replen_lead_time_scenarios" VALUES('00123','',6.0,0.2,0);
CREATE TABLE "replen_lines" (
	run_id INTEGER NOT NULL, 
	item_id INTEGER NOT NULL, 
	recommendation_id BIGINT NOT NULL, 
	supplier TEXT NOT NULL, 
	status TEXT NOT NULL, 
	quantity DOUBLE NOT NULL, 
	need DOUBLE, 
	due_date DATE, 
	lead_time DOUBLE, 
	unit_cost DOUBLE, 
	pack_size DOUBLE, 
	moq DOUBLE, 
	stock DOUBLE, 
	on_order DOUBLE, 
	forecast_mean DOUBLE, 
	money_at_risk DOUBLE NOT NULL, 
	yearly_value DOUBLE NOT NULL, 
	xyz TEXT NOT NULL, 
	solver TEXT NOT NULL, 
	forecast TEXT NOT NULL, 
	review_due DATE, 
	next_review DATE, 
	outlook INTEGER, 
	reason TEXT NOT NULL, 
	rules TEXT NOT NULL, 
	assumed TEXT NOT NULL, 
	figures TEXT, 
	number INTEGER DEFAULT '0' NOT NULL, 
	from_location TEXT DEFAULT '' NOT NULL, 
	currency TEXT DEFAULT '' NOT NULL, 
	exchange_rate DOUBLE, 
	CONSTRAINT replen_lines_pkey PRIMARY KEY (run_id, item_id, number)
);
INSERT INTO "replen_lines" VALUES(1,2,100000002,'','not-planned',0.0,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,0.0,0.0,'','','',NULL,NULL,NULL,'Not planned. It is inactive.','','',NULL,0,'','',NULL);
INSERT INTO "replen_lines" VALUES(1,1,100000001,'ACME','expedite',0.0,0.0,'2024-06-07',4.0,2.5,6.0,0.0,4.0,12.0,4.89840124901573492621e+00,36.58,2264.55,'','tro','smoothing',NULL,NULL,1,'No order. You will sell about 34 in the 7 calendar days before the next order can arrive, and keep 9 as safety stock. You have 4 and 12 on order. That leaves 27 to buy later. Waits: ordering a lot of 336 now would cost more than it saves. Expect to be 3.6 short before a new order can arrive. Time out of stock counts as unknown demand, not as zero. The forecast includes an override or uplift. The forecast includes firm customer orders.','','Assumed a holding cost of 25% of the price a year.
Assumed the shortage cost that the service target implies.
Under a year of sales is too short to know its season. If it has one, give it a season_like.','{"backorder_fraction":1,"gamma":0.3,"holding_cost":0.001711,"horizon":124,"lot":336,"order_cost":5,"order_cycle":61.497422,"protected_demand":34.288809,"rho0":61.005415,"rho1":70.987127,"safety_stock":8.361216,"service_level":0.97,"shortage_cost":0.055327,"tau":63.999929,"waste_cost":2.5,"worst_case_cost":63.999929,"breakdown":{"periods":7,"sales":34,"lost":0,"safety_stock":9,"stock":4,"on_order":12,"late":0,"lacking":27,"lot":null,"further_periods":null,"packed":null,"quantity":0}}',0,'','',NULL);
INSERT INTO "replen_lines" VALUES(1,3,100000003,'BRILL','out-of-stock',9.0,9.0,'2024-06-05',2.0,1250.75,1.0,0.0,-2.0,0.0,1.03438473999533986358e+00,6382.77,319785.50625,'','tro','smoothing',NULL,NULL,1,'Order 9, due 5 June. You will sell about 3.1 in the 3 calendar days before the next order can arrive, and keep 1.9 as safety stock. You owe customers 2 and have nothing on order. That leaves 7, raised to 9 so that one order lasts a further 1 calendar day. Expect to be 4.1 short before this order can arrive.','','Assumed a holding cost of 25% of the price a year.
Assumed a service level of 95%.
Under a year of sales is too short to know its season. If it has one, give it a season_like.','{"backorder_fraction":1,"gamma":0.3,"holding_cost":0.856092,"horizon":8,"order_cost":5,"order_cycle":3.43761,"protected_demand":3.103154,"rho0":15.357709,"rho1":62.760881,"safety_stock":1.837634,"service_level":0.95,"shortage_cost":16.265743,"tau":29.578661,"worst_case_cost":29.578661,"breakdown":{"periods":3,"sales":3.1,"lost":0,"safety_stock":1.9,"stock":-2,"on_order":0,"late":0,"lacking":7,"lot":9,"further_periods":1,"packed":9,"quantity":9}}',0,'','',NULL);
INSERT INTO "replen_lines" VALUES(2,2,200000002,'','not-planned',0.0,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,0.0,0.0,'','','',NULL,NULL,NULL,'Not planned. It is inactive.','','',NULL,0,'','',NULL);
INSERT INTO "replen_lines" VALUES(2,1,200000001,'ACME','expedite',0.0,0.0,'2024-06-07',4.0,2.5,6.0,0.0,4.0,12.0,4.89840124901573492621e+00,36.58,2264.55,'','tro','smoothing',NULL,NULL,1,'No order. You will sell about 34 in the 7 calendar days before the next order can arrive, and keep 9 as safety stock. You have 4 and 12 on order. That leaves 27 to buy later. Waits: ordering a lot of 336 now would cost more than it saves. Expect to be 3.6 short before a new order can arrive. Time out of stock counts as unknown demand, not as zero. The forecast includes an override or uplift. The forecast includes firm customer orders.','','Assumed a holding cost of 25% of the price a year.
Assumed the shortage cost that the service target implies.
Under a year of sales is too short to know its season. If it has one, give it a season_like.','{"backorder_fraction":1,"gamma":0.3,"holding_cost":0.001711,"horizon":124,"lot":336,"order_cost":5,"order_cycle":61.497422,"protected_demand":34.288809,"rho0":61.005415,"rho1":70.987127,"safety_stock":8.361216,"service_level":0.97,"shortage_cost":0.055327,"tau":63.999929,"waste_cost":2.5,"worst_case_cost":63.999929,"breakdown":{"periods":7,"sales":34,"lost":0,"safety_stock":9,"stock":4,"on_order":12,"late":0,"lacking":27,"lot":null,"further_periods":null,"packed":null,"quantity":0}}',0,'','',NULL);
INSERT INTO "replen_lines" VALUES(2,3,200000003,'BRILL','out-of-stock',9.0,9.0,'2024-06-05',2.0,1250.75,1.0,0.0,-2.0,0.0,1.03438473999533986358e+00,6382.77,319785.50625,'','tro','smoothing',NULL,NULL,1,'Order 9, due 5 June. You will sell about 3.1 in the 3 calendar days before the next order can arrive, and keep 1.9 as safety stock. You owe customers 2 and have nothing on order. That leaves 7, raised to 9 so that one order lasts a further 1 calendar day. Expect to be 4.1 short before this order can arrive.','','Assumed a holding cost of 25% of the price a year.
Assumed a service level of 95%.
Under a year of sales is too short to know its season. If it has one, give it a season_like.','{"backorder_fraction":1,"gamma":0.3,"holding_cost":0.856092,"horizon":8,"order_cost":5,"order_cycle":3.43761,"protected_demand":3.103154,"rho0":15.357709,"rho1":62.760881,"safety_stock":1.837634,"service_level":0.95,"shortage_cost":16.265743,"tau":29.578661,"worst_case_cost":29.578661,"breakdown":{"periods":3,"sales":3.1,"lost":0,"safety_stock":1.9,"stock":-2,"on_order":0,"late":0,"lacking":7,"lot":9,"further_periods":1,"packed":9,"quantity":9}}',0,'','',NULL);
CREATE TABLE replen_loads (
	id INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT, 
	kind TEXT NOT NULL, 
	origin TEXT NOT NULL, 
	rows BIGINT NOT NULL, 
	loaded_at DATETIME NOT NULL
, fingerprint BIGINT);
INSERT INTO "replen_loads" VALUES(1,'products','products.csv (file)',3,'2026-12-29 04:16:03.216372',NULL);
INSERT INTO "replen_loads" VALUES(2,'suppliers','suppliers.csv (file)',1,'2026-12-29 04:16:03.281279',NULL);
INSERT INTO "replen_loads" VALUES(3,'sources','sources.csv (file)',1,'2026-12-29 04:16:03.321954',NULL);
INSERT INTO "replen_loads" VALUES(4,'locations','locations.csv (file)',1,'2026-12-29 04:16:03.354017',NULL);
INSERT INTO "replen_loads" VALUES(5,'exchange-rates','exchange-rates.csv (file)',2,'2026-12-29 04:16:03.385461',NULL);
INSERT INTO "replen_loads" VALUES(6,'shutdowns','shutdowns.csv (file)',1,'2026-12-29 04:16:03.415299',NULL);
INSERT INTO "replen_loads" VALUES(7,'capacities','capacities.csv (file)',1,'2026-12-29 04:16:03.445192',NULL);
INSERT INTO "replen_loads" VALUES(8,'price-breaks','price-breaks.csv (file)',2,'2026-12-29 04:16:03.477125',NULL);
INSERT INTO "replen_loads" VALUES(9,'lead-time-scenarios','lead-time-scenarios.csv (file)',2,'2026-12-29 04:16:03.511230',NULL);
INSERT INTO "replen_loads" VALUES(10,'crashing-options','crashing-options.csv (file)',1,'2026-12-29 04:16:03.546495',NULL);
INSERT INTO "replen_loads" VALUES(11,'bills-of-materials','bills-of-materials.csv (file)',1,'2026-12-29 04:16:03.582363',NULL);
INSERT INTO "replen_loads" VALUES(12,'forecast-overrides','forecast-overrides.csv (file)',1,'2026-12-29 04:16:03.622178',NULL);
INSERT INTO "replen_loads" VALUES(13,'promotions','promotions.csv (file)',2,'2026-12-29 04:16:03.660595',NULL);
INSERT INTO "replen_loads" VALUES(14,'prices','prices.csv (file)',3,'2026-12-29 04:16:03.694384',NULL);
INSERT INTO "replen_loads" VALUES(15,'forecasts','forecasts.csv (file)',2,'2026-12-29 04:16:03.730305',NULL);
INSERT INTO "replen_loads" VALUES(16,'customer-orders','customer-orders.csv (file)',1,'2026-12-29 04:16:03.774680',6455027141032431822);
INSERT INTO "replen_loads" VALUES(17,'availability','availability.csv (file)',2,'2026-12-29 04:16:03.820191',NULL);
INSERT INTO "replen_loads" VALUES(18,'demand','demand.csv (file)',42,'2026-12-29 04:16:03.876251',7942615047888733858);
INSERT INTO "replen_loads" VALUES(19,'purchase-orders','purchase-orders.csv (file)',2,'2026-12-29 04:16:03.959570',5458566670991081283);
INSERT INTO "replen_loads" VALUES(20,'stock','stock.csv (file)',3,'2026-12-29 04:16:04.151708',7587417779542668880);
INSERT INTO "replen_loads" VALUES(21,'purchase-orders','receive',1,'2026-12-29 04:16:10.681648',NULL);
CREATE TABLE replen_locations (
	location TEXT NOT NULL, 
	from_location TEXT, 
	lead_time DOUBLE, 
	lead_time_days DOUBLE, 
	order_days TEXT, 
	from_source BOOLEAN DEFAULT 0 NOT NULL, 
	PRIMARY KEY (location)
);
INSERT INTO "replen_locations" VALUES('North',NULL,4.0,NULL,'mon,tue,wed,thu,fri,sat,sun',0);
CREATE TABLE replen_matches (
	id INTEGER NOT NULL, 
	old_id INTEGER NOT NULL, 
	new_id INTEGER NOT NULL, 
	item_id INTEGER NOT NULL, 
	state TEXT NOT NULL, 
	cause TEXT NOT NULL, 
	quantity DOUBLE NOT NULL, 
	old_status TEXT NOT NULL, 
	decided_by TEXT, 
	decided_at DATETIME, 
	PRIMARY KEY (id, old_id, new_id)
);
CREATE TABLE replen_outbox_attempts (
	id INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT, 
	outbox_id INTEGER NOT NULL, 
	order_key TEXT NOT NULL, 
	tried_at DATETIME NOT NULL, 
	tried_by TEXT NOT NULL, 
	outcome TEXT NOT NULL, 
	erp_number TEXT NOT NULL, 
	cause TEXT NOT NULL
);
INSERT INTO "replen_outbox_attempts" VALUES(1,1,'RP-20240603-2-538ec58e','2026-12-29 04:16:13.732620','buying','refused','','The webhook answered with status 422: The supplier is blocked.');
CREATE TABLE replen_outbox_orders (
	id INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT, 
	order_id TEXT NOT NULL, 
	supplier TEXT NOT NULL, 
	location TEXT NOT NULL, 
	currency TEXT NOT NULL, 
	order_key TEXT NOT NULL, 
	erp_number TEXT NOT NULL, 
	target TEXT NOT NULL, 
	state TEXT NOT NULL, 
	cause TEXT NOT NULL, 
	content JSON NOT NULL, 
	lines INTEGER NOT NULL, 
	value DOUBLE NOT NULL, 
	confirmed_at DATETIME
);
INSERT INTO "replen_outbox_orders" VALUES(1,'RP-20240603-2','ACME','','','RP-20240603-2-538ec58e','','the webhook at 127.0.0.1:40383','refused','The webhook answered with status 422: The supplier is blocked.','{"key": "RP-20240603-2-538ec58e", "order_id": "RP-20240603-2", "supplier": "ACME", "location": "", "currency": "", "lines": [{"order_id": "RP-20240603-2", "reference": "RP-2", "sku": "00123", "location": "", "description": "=1+1", "supplier": "ACME", "quantity": 120.0, "due_date": "2024-06-07", "unit_cost": 2.25, "value": 270.0, "supplier_sku": "", "purchase_unit": "", "purchase_quantity": null, "ordered_date": "2024-06-03", "decided_by": "buying", "recommendation_id": 200000001, "currency": "", "currency_unit_cost": null}]}',1,270.0,NULL);
CREATE TABLE replen_outlooks (
	run_id INTEGER NOT NULL, 
	number INTEGER NOT NULL, 
	arrays BLOB NOT NULL, 
	PRIMARY KEY (run_id, number)
);
INSERT INTO "replen_outlooks" VALUES(2,1,X'504B03042D00000000000000210092FCB625FFFFFFFFFFFFFFFF070014006964732E6E70790100100090000000000000009000000000000000934E554D5059010076007B276465736372273A20273C6938272C2027666F727472616E5F6F72646572273A2046616C73652C20277368617065273A2028322C292C207D2020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020200A01000000000000000300000000000000504B03042D000000000000002100F93321F5FFFFFFFFFFFFFFFF080014006D65616E2E6E70790100100040010000000000004001000000000000934E554D5059010076007B276465736372273A20273C6634272C2027666F727472616E5F6F72646572273A2046616C73652C20277368617065273A2028322C203234292C207D2020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020200ABD9BA040E96F9B4078C89B40EB1C9C408E0D9D4021BE9D4034819A40FB749D40236899409C6E9A4064ED9A409C079C40B9E29C402ED59940D42DC440EEEA37429D9FC040833EC140469FC2404FB1C34021E3BF40A89D9C4087C1984003C89940EACA833FBF57843F7F11853FE028853F4A29853F0059853F6170853FA712863F8F88853FFC42843F9643843FF02E843F4949843F864B843F6DD7843FC439843F4954843F60E6853FC1D1853FB4EC853F3CEF853F217D863FC4DD853FDBF8853F504B03042D000000000000002100F7B3B54AFFFFFFFFFFFFFFFF090014007369676D612E6E70790100100040010000000000004001000000000000934E554D5059010076007B276465736372273A20273C6634272C2027666F727472616E5F6F72646572273A2046616C73652C20277368617065273A2028322C203234292C207D2020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020200AEA6ED63FDE3BD13F3A95D13F65EAD13FDFDCD23F908ED33F994AD03FF044D33F222ECF3FC237D03FE5B7D03FC9D4D13FA0B1D23F7C9CCF3F5E25F93F2086F43F63C0F53F5C58F63F53A9F73FACAEF83FE90BF53FF96BD23F2985CE3F168FCF3FDE395F3FADEC5F3F3CD8603FDCF5603F61F6603FD332613F6E50613FD11D623F0C6F613FCADA623FBAD35F3F86B95F3FF8DA5F3FD0DD5F3F498F603F49C75F3FF3E85F3FCDE5613FB6CB613FD0ED613F03F1613F73A4623FE9DA613F2FFD613F504B03042D000000000000002100512056CBFFFFFFFFFFFFFFFF0C0014006172726976616C732E6E70790100100090000000000000009000000000000000934E554D5059010076007B276465736372273A20273C6634272C2027666F727472616E5F6F72646572273A2046616C73652C20277368617065273A2028322C2032292C207D202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020200A0000C0400000C0400000000000000000504B03042D000000000000002100F3BDD680FFFFFFFFFFFFFFFF0C001400626173656C696E652E6E70790100100040010000000000004001000000000000934E554D5059010076007B276465736372273A20273C6634272C2027666F727472616E5F6F72646572273A2046616C73652C20277368617065273A2028322C203234292C207D2020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020200ACA18A04049F59A408E519B409EA99B40529D9C400F519D40D5199A400E0F9D400D08994005119A408B929A4015AF9B40998C9C4078839940CEA09C40D418334226CF994071509A407D6C9B409E499C40C6419940C25D9C403A859840478D9940EACA833FBF57843F7F11853FE028853F4A29853F0059853F6170853FA712863F8F88853F86A4853F17A8853F9E94853F98B0853F29B4853FD242863FB3A4853FB0C0853F41C4853FC2B0853FC1CC853F52D0853F195F863FD7C0853FD9DC853F504B01022D032D00000000000000210092FCB62590000000900000000700000000000000000000008001000000006964732E6E7079504B01022D032D000000000000002100F93321F540010000400100000800000000000000000000008001C90000006D65616E2E6E7079504B01022D032D000000000000002100F7B3B54A40010000400100000900000000000000000000008001430200007369676D612E6E7079504B01022D032D000000000000002100512056CB90000000900000000C00000000000000000000008001BE0300006172726976616C732E6E7079504B01022D032D000000000000002100F3BDD68040010000400100000C000000000000000000000080018C040000626173656C696E652E6E7079504B05060000000005000500160100000A0600000000');
CREATE TABLE replen_price_breaks (
	sku TEXT NOT NULL, 
	location TEXT NOT NULL, 
	quantity DOUBLE NOT NULL, 
	unit_cost DOUBLE, 
	from_source BOOLEAN DEFAULT 0 NOT NULL, 
	PRIMARY KEY (sku, location, quantity)
);
INSERT INTO "replen_price_breaks" VALUES('00123','',120.0,2.25,0);
INSERT INTO "replen_price_breaks" VALUES('00123','',600.0,2.1,0);
CREATE TABLE replen_prices (
	sku TEXT NOT NULL, 
	location TEXT NOT NULL, 
	date DATE NOT NULL, 
	price DOUBLE, 
	from_source BOOLEAN DEFAULT 0 NOT NULL, 
	PRIMARY KEY (sku, location, date)
);
INSERT INTO "replen_prices" VALUES('00123','','2024-05-14',4.5,0);
INSERT INTO "replen_prices" VALUES('00123','','2024-05-22',3.99,0);
INSERT INTO "replen_prices" VALUES('00123','','2024-05-25',4.5,0);
CREATE TABLE replen_products (
	sku TEXT NOT NULL, 
	location TEXT NOT NULL, 
	description TEXT, 
	supplier TEXT, 
	lead_time DOUBLE, 
	lead_time_days DOUBLE, 
	unit_cost DOUBLE, 
	order_cost DOUBLE, 
	holding_cost DOUBLE, 
	shortage_cost DOUBLE, 
	backorder_fraction DOUBLE, 
	service_level DOUBLE, 
	fill_rate DOUBLE, 
	moq DOUBLE, 
	pack_size DOUBLE, 
	min_stock DOUBLE, 
	max_stock DOUBLE, 
	solver TEXT, 
	forecast TEXT, 
	active BOOLEAN, 
	stocked BOOLEAN, 
	like_sku TEXT, 
	volume DOUBLE, 
	supplier_sku TEXT, 
	purchase_unit TEXT, 
	purchase_unit_size DOUBLE, 
	yield_rate DOUBLE, 
	yield_sigma DOUBLE, 
	backorder_cost DOUBLE, 
	supplier_setup_cost DOUBLE, 
	supplier_holding_cost DOUBLE, 
	lead_time_exponent DOUBLE, 
	lead_time_lot DOUBLE, 
	from_source BOOLEAN DEFAULT 0 NOT NULL, 
	gone BOOLEAN DEFAULT 0 NOT NULL, category TEXT, end_date DATE, replaces TEXT, season_like TEXT, max_cover_days DOUBLE, selling_price DOUBLE, currency TEXT, from_location TEXT, shelf_life DOUBLE, shelf_life_days DOUBLE, waste_cost DOUBLE, sells_first TEXT, 
	PRIMARY KEY (sku, location)
);
INSERT INTO "replen_products" VALUES('00123','','=1+1','ACME',3.0,NULL,2.5,NULL,NULL,NULL,NULL,0.97,NULL,NULL,6.0,NULL,NULL,NULL,NULL,1,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,0,0,NULL,NULL,NULL,NULL,NULL,4.5,NULL,NULL,NULL,NULL,NULL,NULL);
INSERT INTO "replen_products" VALUES('NA','North','Größe 5, <script>','BRILL',2.0,NULL,1250.75,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,0,0,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL);
INSERT INTO "replen_products" VALUES('KIT','','[red]Kit','',NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,0,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,0,0,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL);
CREATE TABLE replen_projected_months (
	projection_id INTEGER NOT NULL, 
	item_id INTEGER NOT NULL, 
	month TEXT NOT NULL, 
	source INTEGER NOT NULL, 
	opening DOUBLE NOT NULL, 
	demand DOUBLE NOT NULL, 
	ordered DOUBLE NOT NULL, 
	received DOUBLE NOT NULL, 
	short DOUBLE NOT NULL, 
	closing DOUBLE NOT NULL, 
	spend DOUBLE NOT NULL, 
	stock_value DOUBLE NOT NULL, 
	lost DOUBLE NOT NULL, 
	shipped DOUBLE NOT NULL, 
	waste DOUBLE NOT NULL, 
	supplier TEXT NOT NULL, 
	category TEXT NOT NULL, 
	PRIMARY KEY (projection_id, item_id, month, source)
)
 WITHOUT ROWID

;
INSERT INTO "replen_projected_months" VALUES(1,1,'2024-06',0,4.0,184.439174,498.0,510.0,17.430388,329.560826,1120.5,823.9,0.0,0.0,0.0,'ACME','');
INSERT INTO "replen_projected_months" VALUES(1,1,'2024-07',0,329.560826,149.408465,0.0,0.0,0.0,180.152361,0.0,450.38,0.0,0.0,0.0,'ACME','');
INSERT INTO "replen_projected_months" VALUES(1,3,'2024-06',0,-2.0,29.143936,37.0,33.0,2.711991,1.856064,46277.75,2321.47,0.0,0.0,0.0,'BRILL','');
INSERT INTO "replen_projected_months" VALUES(1,3,'2024-07',0,1.856064,32.473165,30.0,34.0,0.803778,3.3829,37522.5,4231.16,0.0,0.0,0.0,'BRILL','');
CREATE TABLE replen_projected_orders (
	projection_id INTEGER NOT NULL, 
	item_id INTEGER NOT NULL, 
	placed INTEGER NOT NULL, 
	due INTEGER NOT NULL, 
	quantity DOUBLE NOT NULL, 
	PRIMARY KEY (projection_id, item_id, placed, due)
)
 WITHOUT ROWID

;
INSERT INTO "replen_projected_orders" VALUES(1,1,3,7,498.0);
INSERT INTO "replen_projected_orders" VALUES(1,3,4,6,4.0);
INSERT INTO "replen_projected_orders" VALUES(1,3,7,9,3.0);
INSERT INTO "replen_projected_orders" VALUES(1,3,10,12,3.0);
INSERT INTO "replen_projected_orders" VALUES(1,3,13,15,3.0);
INSERT INTO "replen_projected_orders" VALUES(1,3,16,18,3.0);
INSERT INTO "replen_projected_orders" VALUES(1,3,19,21,4.0);
CREATE TABLE replen_projections (
	id INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT, 
	run_id INTEGER, 
	as_of DATE NOT NULL, 
	made_at DATETIME NOT NULL, 
	is_current BOOLEAN DEFAULT 0 NOT NULL, 
	summary JSON
);
INSERT INTO "replen_projections" VALUES(1,2,'2024-06-03','2026-12-29 04:16:11.897086',1,'{"months": [{"month": "2024-06", "opening": 2.0, "demand": 213.58, "ordered": 535.0, "received": 543.0, "short": 20.14, "closing": 331.42, "spend": 47398.25, "stock_value": 3145.37, "lost": 0.0, "shipped": 0.0, "waste": 0.0}, {"month": "2024-07", "opening": 331.42, "demand": 181.88, "ordered": 30.0, "received": 34.0, "short": 0.8, "closing": 183.54, "spend": 37522.5, "stock_value": 4681.54, "lost": 0.0, "shipped": 0.0, "waste": 0.0}], "warnings": ["Forecasts are loaded, but no item uses them. Set planning.forecast, or a product''s forecast, to \"imported\"."]}');
CREATE TABLE replen_promotions (
	sku TEXT NOT NULL, 
	category TEXT NOT NULL, 
	location TEXT NOT NULL, 
	start_date DATE NOT NULL, 
	type TEXT NOT NULL, 
	end_date DATE, 
	announced_date DATE, 
	from_source BOOLEAN DEFAULT 0 NOT NULL, 
	PRIMARY KEY (sku, category, location, start_date, type)
);
INSERT INTO "replen_promotions" VALUES('00123','','','2024-05-22','=1+1','2024-05-24','2024-05-04',0);
INSERT INTO "replen_promotions" VALUES('NA','','North','2024-06-12','',NULL,NULL,0);
CREATE TABLE replen_published (
	run_id INTEGER NOT NULL, 
	item_id INTEGER NOT NULL, 
	status TEXT NOT NULL, 
	surplus_value DOUBLE NOT NULL, 
	periods INTEGER, 
	forecast DOUBLE, 
	unadjusted DOUBLE, 
	stock_value DOUBLE, 
	PRIMARY KEY (run_id, item_id)
)
 WITHOUT ROWID

;
INSERT INTO "replen_published" VALUES(2,1,'expedite',0.0,7,3.42888087431101453708e+01,NULL,10.0);
INSERT INTO "replen_published" VALUES(2,3,'out-of-stock',0.0,3,3.10315421998601959074e+00,NULL,0.0);
CREATE TABLE replen_published_runs (
	run_id INTEGER NOT NULL, 
	as_of DATE NOT NULL, 
	period TEXT NOT NULL, 
	PRIMARY KEY (run_id)
);
INSERT INTO "replen_published_runs" VALUES(2,'2024-06-03','day');
CREATE TABLE replen_purchase_orders (
	id INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT, 
	order_id TEXT NOT NULL, 
	line TEXT NOT NULL, 
	item_id INTEGER NOT NULL, 
	supplier TEXT NOT NULL, 
	quantity DOUBLE NOT NULL, 
	ordered_date DATE, 
	due_date DATE NOT NULL, 
	status TEXT NOT NULL, 
	reference TEXT NOT NULL, 
	origin TEXT NOT NULL, 
	first_seen DATE NOT NULL, 
	load_id INTEGER NOT NULL, 
	unit_cost DOUBLE, 
	replaced_by INTEGER, 
	sent_at DATETIME, by_hand BOOLEAN DEFAULT 0 NOT NULL, added_quantity DOUBLE, added_load_id INTEGER, added_on DATE, stated_quantity DOUBLE, stated_due_date DATE, stated_status TEXT, stated_received DOUBLE, doubt TEXT, doubt_since DATE, from_location TEXT DEFAULT '' NOT NULL, currency TEXT DEFAULT '' NOT NULL, exchange_rate DOUBLE, outbox_id INTEGER, 
	CONSTRAINT replen_purchase_orders_key UNIQUE (order_id, line, item_id)
);
INSERT INTO "replen_purchase_orders" VALUES(1,'0042','1',1,'ACME',24.0,'2024-05-18','2024-05-21','closed','','file','2024-06-03',19,NULL,NULL,NULL,0,24.0,19,'2024-05-18',24.0,'2024-05-21','closed',18.0,'',NULL,'','',NULL,NULL);
INSERT INTO "replen_purchase_orders" VALUES(2,'0043','1',1,'ACME',12.0,'2024-06-01','2024-06-04','open','','file','2024-06-03',19,NULL,NULL,NULL,0,12.0,19,'2024-06-01',12.0,'2024-06-04','open',NULL,'',NULL,'','',NULL,NULL);
INSERT INTO "replen_purchase_orders" VALUES(3,'RP-20240603-2','2',1,'ACME',120.0,'2024-06-03','2024-06-07','open','RP-2','approval','2024-06-03',21,2.25,NULL,NULL,1,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,'','',NULL,1);
CREATE TABLE replen_receipts (
	id INTEGER NOT NULL, 
	purchase_order_id INTEGER NOT NULL, 
	date DATE NOT NULL, 
	quantity DOUBLE NOT NULL, 
	load_id INTEGER NOT NULL, 
	date_guessed BOOLEAN NOT NULL, 
	by_hand BOOLEAN NOT NULL, counted_on DATE, booked_on INTEGER, 
	PRIMARY KEY (id)
);
INSERT INTO "replen_receipts" VALUES(1,1,'2024-05-22',18.0,19,0,0,NULL,NULL);
INSERT INTO "replen_receipts" VALUES(2,2,'2024-06-03',6.0,21,0,1,NULL,2);
CREATE TABLE replen_runs (
	id INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT, 
	as_of DATE NOT NULL, 
	as_of_given BOOLEAN NOT NULL, 
	scheduled BOOLEAN NOT NULL, 
	status TEXT NOT NULL, 
	is_current BOOLEAN DEFAULT 0 NOT NULL, 
	started_at DATETIME NOT NULL, 
	finished_at DATETIME, 
	settings JSON NOT NULL, 
	calendar JSON, 
	load_id INTEGER, 
	decision_id INTEGER, 
	summary JSON, 
	error TEXT
, period_start DATE, ui_url TEXT);
INSERT INTO "replen_runs" VALUES(1,'2024-06-03',1,0,'complete',0,'2026-12-29 04:16:09.703633','2026-12-29 04:16:10.649277','{"planning": {"period": "day", "working_days": ["mon", "tue", "wed", "thu", "fri", "sat", "sun"], "week_start": "mon", "timezone": "UTC", "solver": "auto", "forecast": "auto", "holding_rate": 0.25, "forward_cover_days": 180.0, "seed": 0, "chunk_size": 5000, "max_age_days": 7, "match_days": 7, "currency": null}, "company": {"name": null, "address": null, "email": null}, "defaults": {"description": null, "supplier": null, "lead_time": null, "lead_time_days": null, "unit_cost": null, "order_cost": 5.0, "holding_cost": null, "shortage_cost": null, "backorder_fraction": null, "service_level": null, "fill_rate": null, "moq": null, "pack_size": null, "min_stock": null, "max_stock": null, "solver": null, "forecast": null, "active": null, "stocked": null, "like_sku": null, "volume": null, "supplier_sku": null, "purchase_unit": null, "purchase_unit_size": null, "yield_rate": null, "yield_sigma": null, "backorder_cost": null, "supplier_setup_cost": null, "supplier_holding_cost": null, "lead_time_exponent": null, "lead_time_lot": null, "category": null, "season_like": null, "max_cover_days": null, "selling_price": null, "currency": null, "shelf_life": null, "shelf_life_days": null, "waste_cost": null, "sells_first": null}, "service_by_class": {"a": null, "b": null, "c": null}, "limits": {"budget": null, "warehouse": null}, "moves": {"allowed": false, "lead_time_days": 3.0, "order_cost": 0.0, "unit_cost": 0.0, "keep_days": 90.0}, "forecast": {"bound_sigmas": 3.0, "average_days": 56, "average_weeks": 13, "average_months": 3, "weekday_weeks": 9, "spike_ratio": 4.0, "holidays": null, "closed_dates": []}, "tro": {"alpha": 0.7, "target": null, "gamma": "item", "engine": "auto", "time_limit": 30.0, "gap": null, "paper_horizon": null}, "sampled": {"shortage_weight": 1.0, "supplier_cost_share": 0.25}, "dynamic_rq": {"variant": "lots"}, "scenario_rq": {"approach": "auto", "method": "robust", "zeta": 0.0, "nu": 0.0}, "crashing": {"distribution": "normal", "service_basis": "cycle", "one_open_order": false}, "assembly_rq": {"coupling": "time-average", "lead_time_demand": "compound", "min_safety_factor": 0.0}, "learning": {"min_orders": 5, "scenarios": 5, "quick_lead_time": 2.0, "overdue_cap": 3.0}, "backtest": {"random_supply": true}, "files": {"date_order": null, "decimal": null, "encoding": null, "columns": {}, "where": {}}, "odoo": {"url": null, "key": null, "database": null, "company": null, "skip": [], "calls_per_second": null, "page_size": 2000, "timeout_seconds": 120.0}, "send": {"table": null, "url": null, "webhook": null, "token": null, "timeout_seconds": 30.0, "retries": 2, "retry_seconds": 2.0}, "schedule": {"cron": "0 5 * * *", "tune_cron": null, "port": 4200, "name": null, "folder": null, "project_months": null, "keep_days": 90}, "tuning": {"slow, backordered": {}, "irregular, backordered": {}, "steady, backordered": {}}}','{"period": "day", "working_days": [0, 1, 2, 3, 4, 5, 6], "week_start": 0}',20,0,'{"lines": 1, "value": 11256.75, "transfers": 0, "statuses": {"out-of-stock": 1, "expedite": 1, "not-planned": 1}, "newest_demand": "2024-06-02", "warnings": ["Forecasts are loaded, but no item uses them. Set planning.forecast, or a product''s forecast, to \"imported\"."], "remarks": {"Assumed a holding cost of 25% of the price a year.": 2, "Under a year of sales is too short to know its season. If it has one, give it a season_like.": 2, "Not planned. It is inactive.": 1, "Assumed a service level of 95%.": 1, "Assumed the shortage cost that the service target implies.": 1}, "untuned": false, "methods": {}, "abc_limits": [319785.50625, 319785.50625]}',NULL,'2024-06-03',NULL);
INSERT INTO "replen_runs" VALUES(2,'2024-06-03',1,0,'complete',1,'2026-12-29 04:16:10.691531','2026-12-29 04:16:11.530304','{"planning": {"period": "day", "working_days": ["mon", "tue", "wed", "thu", "fri", "sat", "sun"], "week_start": "mon", "timezone": "UTC", "solver": "auto", "forecast": "auto", "holding_rate": 0.25, "forward_cover_days": 180.0, "seed": 0, "chunk_size": 5000, "max_age_days": 7, "match_days": 7, "currency": null}, "company": {"name": null, "address": null, "email": null}, "defaults": {"description": null, "supplier": null, "lead_time": null, "lead_time_days": null, "unit_cost": null, "order_cost": 5.0, "holding_cost": null, "shortage_cost": null, "backorder_fraction": null, "service_level": null, "fill_rate": null, "moq": null, "pack_size": null, "min_stock": null, "max_stock": null, "solver": null, "forecast": null, "active": null, "stocked": null, "like_sku": null, "volume": null, "supplier_sku": null, "purchase_unit": null, "purchase_unit_size": null, "yield_rate": null, "yield_sigma": null, "backorder_cost": null, "supplier_setup_cost": null, "supplier_holding_cost": null, "lead_time_exponent": null, "lead_time_lot": null, "category": null, "season_like": null, "max_cover_days": null, "selling_price": null, "currency": null, "shelf_life": null, "shelf_life_days": null, "waste_cost": null, "sells_first": null}, "service_by_class": {"a": null, "b": null, "c": null}, "limits": {"budget": null, "warehouse": null}, "moves": {"allowed": false, "lead_time_days": 3.0, "order_cost": 0.0, "unit_cost": 0.0, "keep_days": 90.0}, "forecast": {"bound_sigmas": 3.0, "average_days": 56, "average_weeks": 13, "average_months": 3, "weekday_weeks": 9, "spike_ratio": 4.0, "holidays": null, "closed_dates": []}, "tro": {"alpha": 0.7, "target": null, "gamma": "item", "engine": "auto", "time_limit": 30.0, "gap": null, "paper_horizon": null}, "sampled": {"shortage_weight": 1.0, "supplier_cost_share": 0.25}, "dynamic_rq": {"variant": "lots"}, "scenario_rq": {"approach": "auto", "method": "robust", "zeta": 0.0, "nu": 0.0}, "crashing": {"distribution": "normal", "service_basis": "cycle", "one_open_order": false}, "assembly_rq": {"coupling": "time-average", "lead_time_demand": "compound", "min_safety_factor": 0.0}, "learning": {"min_orders": 5, "scenarios": 5, "quick_lead_time": 2.0, "overdue_cap": 3.0}, "backtest": {"random_supply": true}, "files": {"date_order": null, "decimal": null, "encoding": null, "columns": {}, "where": {}}, "odoo": {"url": null, "key": null, "database": null, "company": null, "skip": [], "calls_per_second": null, "page_size": 2000, "timeout_seconds": 120.0}, "send": {"table": null, "url": null, "webhook": null, "token": null, "timeout_seconds": 30.0, "retries": 2, "retry_seconds": 2.0}, "schedule": {"cron": "0 5 * * *", "tune_cron": null, "port": 4200, "name": null, "folder": null, "project_months": null, "keep_days": 90}, "tuning": {"slow, backordered": {}, "irregular, backordered": {}, "steady, backordered": {}}}','{"period": "day", "working_days": [0, 1, 2, 3, 4, 5, 6], "week_start": 0}',21,1,'{"lines": 1, "value": 11256.75, "transfers": 0, "statuses": {"out-of-stock": 1, "expedite": 1, "not-planned": 1}, "newest_demand": "2024-06-02", "warnings": ["Forecasts are loaded, but no item uses them. Set planning.forecast, or a product''s forecast, to \"imported\"."], "remarks": {"Assumed a holding cost of 25% of the price a year.": 2, "Under a year of sales is too short to know its season. If it has one, give it a season_like.": 2, "Not planned. It is inactive.": 1, "Assumed a service level of 95%.": 1, "Assumed the shortage cost that the service target implies.": 1}, "untuned": false, "methods": {}, "abc_limits": [319785.50625, 319785.50625]}',NULL,'2024-06-03',NULL);
CREATE TABLE replen_shutdowns (
	supplier TEXT NOT NULL, 
	start_date DATE NOT NULL, 
	end_date DATE, 
	from_source BOOLEAN DEFAULT 0 NOT NULL, 
	PRIMARY KEY (supplier, start_date)
);
INSERT INTO "replen_shutdowns" VALUES('ACME','2024-06-23','2024-06-30',0);
CREATE TABLE replen_sources (
	sku TEXT NOT NULL, 
	location TEXT NOT NULL, 
	supplier TEXT NOT NULL, 
	lead_time DOUBLE, 
	lead_time_days DOUBLE, 
	unit_cost DOUBLE, 
	currency TEXT, 
	order_cost DOUBLE, 
	moq DOUBLE, 
	pack_size DOUBLE, 
	supplier_sku TEXT, 
	from_source BOOLEAN DEFAULT 0 NOT NULL, 
	PRIMARY KEY (sku, location, supplier)
);
INSERT INTO "replen_sources" VALUES('00123','','=SWIFT',1.0,NULL,4.25,'USD',NULL,NULL,1.0,'007',0);
CREATE TABLE replen_state (
	"key" TEXT NOT NULL, 
	value JSON NOT NULL, 
	PRIMARY KEY ("key")
);
INSERT INTO "replen_state" VALUES('replen_availability.oldest','"2024-05-25"');
INSERT INTO "replen_state" VALUES('replen_availability.newest.file','"2024-05-26"');
INSERT INTO "replen_state" VALUES('replen_demand.oldest','"2024-05-14"');
INSERT INTO "replen_state" VALUES('replen_demand.newest.file','"2024-06-02"');
INSERT INTO "replen_state" VALUES('period_of_values','{"products": "day", "suppliers": "day", "capacities": "day", "lead-time-scenarios": "day", "forecast-overrides": "day"}');
CREATE TABLE replen_stock (
	item_id INTEGER NOT NULL, 
	date DATE NOT NULL, 
	on_hand DOUBLE NOT NULL, 
	backorders DOUBLE NOT NULL, 
	load_id INTEGER NOT NULL, 
	snapshot BOOLEAN NOT NULL, 
	demand_included DOUBLE NOT NULL, 
	fingerprint BIGINT, expected DOUBLE, doubtful BOOLEAN DEFAULT 0 NOT NULL, 
	PRIMARY KEY (item_id, date)
)
 WITHOUT ROWID

;
INSERT INTO "replen_stock" VALUES(1,'2024-06-03',4.0,0.0,20,0,0.0,NULL,NULL,0);
INSERT INTO "replen_stock" VALUES(3,'2024-06-03',0.0,2.0,20,0,0.0,NULL,NULL,0);
CREATE TABLE replen_suppliers (
	supplier TEXT NOT NULL, 
	location TEXT NOT NULL, 
	capacity DOUBLE, 
	minimum_order_value DOUBLE, 
	order_days TEXT, 
	order_cost DOUBLE, 
	from_source BOOLEAN DEFAULT 0 NOT NULL, lead_time_days DOUBLE, email TEXT, address TEXT, currency TEXT, container_volume DOUBLE, 
	PRIMARY KEY (supplier, location)
);
INSERT INTO "replen_suppliers" VALUES('ACME','',500.0,100.0,'mon,thu',12.5,0,NULL,NULL,NULL,NULL,NULL);
CREATE TABLE replen_tokens (
	token_hash TEXT NOT NULL, 
	name TEXT NOT NULL, 
	created_at DATETIME NOT NULL, 
	expires_at DATETIME, 
	PRIMARY KEY (token_hash)
);
CREATE TABLE replen_tunings (
	id INTEGER NOT NULL, 
	as_of DATE NOT NULL, 
	period TEXT NOT NULL, 
	made_at DATETIME NOT NULL, 
	choices JSON NOT NULL, 
	result JSON NOT NULL, 
	PRIMARY KEY (id)
);
INSERT INTO "replen_tunings" VALUES(1,'2024-06-03','day','2026-12-29 04:16:09.668136','{"slow, backordered": {}, "irregular, backordered": {}, "steady, backordered": {}}','[{"segment": "irregular, backordered", "items": 1, "choice": "the default", "default_cost": 14.417008898015059, "tuned_cost": 14.417008898015059}]');
CREATE TABLE replen_users (
	name TEXT NOT NULL, 
	role TEXT NOT NULL, 
	password_hash TEXT, 
	created_at DATETIME NOT NULL, 
	PRIMARY KEY (name)
);
INSERT INTO "replen_users" VALUES('buying','buyer',NULL,'2026-12-29 04:16:13.763374');
CREATE INDEX replen_bills_of_materials_by_component ON replen_bills_of_materials (component);
CREATE INDEX replen_customer_orders_by_sku ON replen_customer_orders (sku);
CREATE INDEX replen_items_by_seed ON replen_items (seed);
CREATE INDEX replen_purchase_orders_by_item_id ON replen_purchase_orders (item_id);
CREATE INDEX replen_purchase_orders_by_origin ON replen_purchase_orders (origin);
CREATE INDEX replen_receipts_by_purchase_order_id ON replen_receipts (purchase_order_id);
CREATE INDEX replen_purchase_orders_by_status ON replen_purchase_orders (status);
CREATE INDEX replen_purchase_orders_by_reference ON replen_purchase_orders (reference);
CREATE INDEX replen_matches_by_item_id ON replen_matches (item_id);
CREATE INDEX replen_matches_by_state ON replen_matches (state);
CREATE VIEW replen_projection as
select i.sku, i.location, m.month, sum(m.opening) as opening, sum(m.demand) as demand, sum(m.ordered) as ordered,
       sum(m.received) as received, sum(m.short) as short, sum(m.closing) as closing, sum(m.spend) as spend,
       sum(m.stock_value) as stock_value, sum(m.lost) as lost,
       max(case when m.source = 0 then m.supplier end) as supplier, m.category, p.run_id, p.as_of,
       sum(m.shipped) as shipped, sum(m.waste) as waste
from replen_projections p
join replen_projected_months m on m.projection_id = p.id
join replen_items i on i.id = m.item_id
where p.is_current
group by i.sku, i.location, m.month, m.category, p.run_id, p.as_of;
CREATE INDEX replen_lines_listed ON replen_lines (run_id, item_id, number, recommendation_id, supplier, from_location, status, quantity, unit_cost, money_at_risk, due_date, stock);
CREATE INDEX replen_outbox_orders_by_state ON replen_outbox_orders (state);
CREATE INDEX replen_outbox_orders_by_erp_number ON replen_outbox_orders (erp_number);
CREATE INDEX replen_outbox_attempts_by_outbox_id ON replen_outbox_attempts (outbox_id);
CREATE INDEX replen_purchase_orders_by_outbox_id ON replen_purchase_orders (outbox_id);
CREATE INDEX replen_decisions_by_item_id ON replen_decisions (item_id);
CREATE INDEX replen_decisions_by_purchase_order_id ON replen_decisions (purchase_order_id);
CREATE INDEX replen_decisions_by_outcome ON replen_decisions (outcome);
CREATE INDEX replen_decisions_by_recommendation_id ON replen_decisions (recommendation_id);
CREATE VIEW replen_checked_decisions as
select d.id, d.recommendation_id, d.decision, l.item_id, coalesce(d.quantity, l.quantity) as quantity,
  case
    when d.decision not in ('approve', 'reject') then 'not-a-decision'
    when l.item_id is null then 'not-in-current-plan'
    when exists (
      select 1 from replen_decisions e
      join replen_purchase_orders p on p.id = e.purchase_order_id
      where e.item_id = l.item_id and e.decision = 'approve' and p.status <> 'cancelled'
        and (e.decided_on >= r.period_start or e.id > r.decision_id)
        and (e.recommendation_id = d.recommendation_id or e.recommendation_id / 100000000 % 1000000 <> r.id)
    ) then 'already-approved'
    when d.decided_on < r.as_of then 'before-the-plan'
    when d.decided_on > date(max(r.as_of, current_date), '+14 day') then 'decided-far-ahead'
    when d.snooze_until > date(max(r.as_of, current_date), '+366 day') then 'snoozed-too-long'
    when d.decision = 'reject' then null
    when l.due_date is null then 'was-not-planned'
    when coalesce(d.quantity, l.quantity) = 0 then 'nothing-to-order'
    when not d.forced and (
      coalesce(d.quantity, l.quantity) < l.moq
      or abs(coalesce(d.quantity, l.quantity) / l.pack_size - round(coalesce(d.quantity, l.quantity) / l.pack_size))
        >= 1e-6
    ) then 'not-whole-packs'
  end as refusal
from replen_decisions d
left join replen_runs r on r.is_current
left join replen_lines l on l.run_id = r.id and l.item_id = d.recommendation_id % 100000000
  and l.recommendation_id = d.recommendation_id
where d.outcome is null;
CREATE VIEW replen_pending_decisions as
select c.id, c.recommendation_id, c.decision, c.item_id, c.quantity,
  case
    when exists (
      select 1 from replen_checked_decisions e
      where e.recommendation_id = c.recommendation_id and e.id < c.id and e.decision = 'approve' and e.refusal is null
    ) then 'already-approved'
    else c.refusal
  end as refusal
from replen_checked_decisions c;
CREATE VIEW replen_open_orders as
select line_id, order_id, line, reference, sku, location, supplier, quantity, received_quantity,
       quantity - received_quantity as outstanding, ordered_date, due_date, origin, from_location
from (
  select p.id as line_id, p.order_id, p.line, p.reference, i.sku, i.location, p.supplier, p.quantity,
         coalesce((select sum(c.quantity) from replen_receipts c where c.purchase_order_id = p.id), 0)
           as received_quantity,
         p.ordered_date, p.due_date, p.origin, p.from_location
  from replen_purchase_orders p
  join replen_items i on i.id = p.item_id
  where p.status = 'open'
) as open_lines
where quantity - received_quantity > 1e-9;
CREATE VIEW replen_outbox as
select o.id as outbox_id, o.order_id, o.supplier, o.location, o.lines, o.value,
       case
         when o.state = 'refused' and not exists (
           select 1 from replen_purchase_orders p
           where p.outbox_id = o.id and p.status = 'open' and p.sent_at is null
             and not exists (select 1 from replen_receipts c where c.purchase_order_id = p.id)
         ) then 'withdrawn'
         else o.state
       end as state,
       o.erp_number, o.cause, (select count(*) from replen_outbox_attempts e where e.outbox_id = o.id) as attempts,
       a.tried_at, a.tried_by, o.target, o.order_key
from replen_outbox_orders o
join replen_outbox_attempts a on a.id = (select max(e.id) from replen_outbox_attempts e where e.outbox_id = o.id);
CREATE VIEW replen_recommendations as
select l.recommendation_id, l.run_id, r.as_of, i.sku, i.location, l.supplier, l.quantity, l.due_date, l.solver,
       l.status, l.reason, l.need, l.unit_cost, round(l.quantity * l.unit_cost * 100.000000000001) / 100 as value,
       l.money_at_risk, l.currency, l.unit_cost / l.exchange_rate as currency_unit_cost
from replen_runs r
join replen_lines l on l.run_id = r.id
join replen_items i on i.id = l.item_id
where r.is_current and l.quantity > 0 and l.from_location = ''
  and not exists (
    select 1 from replen_decisions d where d.recommendation_id = l.recommendation_id and d.outcome = 'done')
  and not exists (
    select 1 from replen_checked_decisions c where c.recommendation_id = l.recommendation_id and c.refusal is null);
CREATE VIEW replen_transfers as
select l.recommendation_id, l.run_id, r.as_of, i.sku, i.location, l.from_location, l.quantity, l.due_date, l.solver,
       l.status, l.reason, l.need, l.unit_cost, round(l.quantity * l.unit_cost * 100.000000000001) / 100 as value,
       l.money_at_risk
from replen_runs r
join replen_lines l on l.run_id = r.id
join replen_items i on i.id = l.item_id
where r.is_current and l.quantity > 0 and l.from_location <> ''
  and not exists (
    select 1 from replen_decisions d where d.recommendation_id = l.recommendation_id and d.outcome = 'done')
  and not exists (
    select 1 from replen_checked_decisions c where c.recommendation_id = l.recommendation_id and c.refusal is null);
CREATE VIEW replen_approved_orders as
select p.reference, p.order_id, i.sku, i.location, p.supplier, p.quantity, p.ordered_date, p.due_date,
       p.unit_cost, d.recommendation_id, d.decided_by, p.currency, p.unit_cost / p.exchange_rate as currency_unit_cost
from replen_purchase_orders p
join replen_items i on i.id = p.item_id
join replen_decisions d on d.purchase_order_id = p.id and d.decision = 'approve'
where p.origin = 'approval' and p.status = 'open' and p.sent_at is null and p.from_location = ''
  and not exists (select 1 from replen_receipts c where c.purchase_order_id = p.id)
union all
select 'RP-' || d.id, null, i.sku, i.location, l.supplier, q.quantity,
       coalesce(d.decided_on, r.as_of), l.due_date, l.unit_cost, d.recommendation_id, d.decided_by, l.currency, l.unit_cost / l.exchange_rate as currency_unit_cost
from replen_pending_decisions q
join replen_decisions d on d.id = q.id
join replen_runs r on r.is_current
join replen_lines l on l.run_id = r.id and l.item_id = q.item_id and l.recommendation_id = q.recommendation_id
join replen_items i on i.id = q.item_id
where q.decision = 'approve' and q.refusal is null and l.from_location = ''
  and not exists (
    select 1 from replen_purchase_orders p
    where p.item_id = q.item_id and p.added_load_id > r.load_id and p.added_quantity > 0);
CREATE VIEW replen_approved_transfers as
select p.reference, p.order_id, i.sku, i.location, p.from_location, p.quantity, p.ordered_date, p.due_date,
       p.unit_cost, d.recommendation_id, d.decided_by
from replen_purchase_orders p
join replen_items i on i.id = p.item_id
join replen_decisions d on d.purchase_order_id = p.id and d.decision = 'approve'
where p.origin = 'approval' and p.status = 'open' and p.sent_at is null and p.from_location <> ''
  and not exists (select 1 from replen_receipts c where c.purchase_order_id = p.id)
union all
select 'RP-' || d.id, null, i.sku, i.location, l.from_location, q.quantity,
       coalesce(d.decided_on, r.as_of), l.due_date, l.unit_cost, d.recommendation_id, d.decided_by
from replen_pending_decisions q
join replen_decisions d on d.id = q.id
join replen_runs r on r.is_current
join replen_lines l on l.run_id = r.id and l.item_id = q.item_id and l.recommendation_id = q.recommendation_id
join replen_items i on i.id = q.item_id
where q.decision = 'approve' and q.refusal is null and l.from_location <> ''
  and not exists (
    select 1 from replen_purchase_orders p
    where p.item_id = q.item_id and p.added_load_id > r.load_id and p.added_quantity > 0);
DELETE FROM "sqlite_sequence";
INSERT INTO "sqlite_sequence" VALUES('replen_decisions',2);
INSERT INTO "sqlite_sequence" VALUES('replen_loads',21);
INSERT INTO "sqlite_sequence" VALUES('replen_purchase_orders',3);
INSERT INTO "sqlite_sequence" VALUES('replen_backtests',1);
INSERT INTO "sqlite_sequence" VALUES('replen_runs',2);
INSERT INTO "sqlite_sequence" VALUES('replen_projections',1);
INSERT INTO "sqlite_sequence" VALUES('replen_outbox_orders',1);
INSERT INTO "sqlite_sequence" VALUES('replen_outbox_attempts',1);
COMMIT;
