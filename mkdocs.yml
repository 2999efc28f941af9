site_name: replen
site_description: What to order today, how much, and why
strict: true
# The built site can then be opened from a folder, too.
use_directory_urls: false
exclude_docs: |
  /*.py
  __pycache__/

validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

# Nothing may load from another host. That rules out web fonts, and the theme's Mermaid and repository widgets.
theme:
  name: material
  font: false
  palette:
    primary: custom
    accent: custom
  features:
    - navigation.tabs
    - navigation.sections
    - navigation.footer
    - toc.integrate
extra:
  generator: false
extra_css:
  - manual.css

markdown_extensions:
  - pymdownx.highlight:
      pygments_lang_class: true
  - pymdownx.superfences
  - toc:
      permalink: true
      toc_depth: 2

nav:
  - Home: index.md
  - Guide for buyers:
      - Start:
          - first-plan.md
          - monthly-totals.md
      - Every day:
          - morning.md
          - excel.md
          - why-this-quantity.md
          - chasing.md
      - Tell it what you know:
          - terms.md
          - promotions.md
          - new-products.md
          - chain.md
          - fresh-food.md
      - Look ahead and back:
          - months-ahead.md
          - proving-it.md
          - monthly-review.md
  - Guide to running it:
      - Set it up:
          - install.md
          - source.md
          - odoo.md
          - operations.md
          - app.md
          - outbox.md
      - Build on it:
          - sql.md
          - python.md
          - extending.md
  - Reference:
      - Look up:
          - commands.md
          - settings.md
          - columns.md
          - glossary.md
          - limits.md
      - Data:
          - files.md
          - exports.md
          - periods-and-stock.md
          - order-book.md
      - Planning:
          - forecasts.md
          - lifts.md
          - life-cycle.md
          - lead-times.md
          - supplier-rules.md
          - several-suppliers.md
          - network.md
          - shelf-life.md
      - Results:
          - deciding.md
          - reasons.md
          - screens.md
          - sending.md
          - report.md
      - Studies:
          - looking-ahead.md
          - backtest.md
          - tuning.md
          - review.md
      - Solvers:
          - solvers.md
          - tro: models/tro.md
          - sampled: models/sampled.md
          - perishable: models/perishable.md
          - dual-index: models/dual-index.md
          - dynamic-rq: models/dynamic-rq.md
          - scenario-rq: models/scenario-rq.md
          - crashing-rq and crashing-periodic: models/crashing.md
          - assembly-rq: models/assembly-rq.md
      - Measurements:
          - savings.md
          - benchmarks.md
          - Lim and Wang's experiments: models/tro-experiments.md
      - The code:
          - architecture.md
