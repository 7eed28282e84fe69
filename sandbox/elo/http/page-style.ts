export const STYLE = `
:root { color-scheme: light dark; --paper: #f7f6f3; --card: #fff; --ink: #22252a; --faint: #666c76; --line: #dfddd7;
  --accent: #1f5fa8; --tint: #e8f0fa; --warn: #a3341f; --warn-tint: #fbe9e5; }
@media (prefers-color-scheme: dark) {
  :root { --paper: #17191d; --card: #202329; --ink: #e6e6e3; --faint: #9aa1ac; --line: #363a42;
    --accent: #8ab8f0; --tint: #22324a; --warn: #f2a08f; --warn-tint: #47261f; }
}
* { box-sizing: border-box; }
body { max-width: 60rem; margin: 0 auto; padding: 2rem 1rem 4rem; background: var(--paper); color: var(--ink);
  font: 15px/1.5 system-ui, sans-serif; overflow-wrap: anywhere; }
h1 { margin: 0; font-size: 1.6rem; }
h1 a { color: inherit; text-decoration: none; }
h1 span { color: var(--accent); }
h2 { margin: 2rem 0 .5rem; font-size: 1rem; }
a { color: var(--accent); }
header p, .faint { margin: 0; color: var(--faint); font-size: .85rem; }
ul { margin: 0; padding: 0; list-style: none; }
details > div { margin-left: .55rem; padding-left: 1.1rem; border-left: 1px solid var(--line); }
summary { padding: .25rem .3rem; border-radius: 6px; cursor: pointer; }
summary:hover { background: var(--tint); }
summary::marker { color: var(--faint); }
summary b { font-weight: 600; }
.document > summary b { font-weight: 400; }
.deleted > summary b { color: var(--faint); text-decoration: line-through; }
svg { width: 1.1em; height: 1.1em; margin-right: .35em; vertical-align: -.18em; fill: var(--tint);
  stroke: var(--accent); stroke-linejoin: round; }
.tag { margin-left: .3rem; padding: .05rem .5rem; border-radius: 1rem; background: var(--tint); color: var(--accent);
  font-size: .75rem; white-space: nowrap; }
.tag.warn { background: var(--warn-tint); color: var(--warn); }
summary .faint { margin-left: .4rem; }
dl { display: grid; grid-template-columns: minmax(6rem, 13rem) minmax(50%, 1fr); gap: .15rem 1rem;
  margin: .2rem 0 .5rem; padding: .6rem .8rem; border: 1px solid var(--line); border-radius: 8px;
  background: var(--card); font-size: .87rem; }
dt { color: var(--faint); }
dd { margin: 0; white-space: pre-wrap; }
`;
