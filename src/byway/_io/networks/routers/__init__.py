"""Link-state databases, as routers print them.

`terminal` cleans the text. `isis_text` and `ospf_text` turn each vendor's lines into `records`. The other modules hold
the protocols' rules, and know no vendor.
"""
