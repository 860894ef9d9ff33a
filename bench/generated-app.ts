import { linkPackages } from '../test/support/dev-server.ts'
import { createSandbox, type Sandbox } from '../test/support/sandbox.ts'

const FILES = 700
/** About as many modules as the first page of a mid-sized app loads. */
const FILES_ON_FIRST_PAGE = 100

export function panelSource(index: number, title = `Panel ${index}`): string {
  const fields = Array.from(
    { length: 1 + (index % 5) },
    (_, field) => `
        <label className="flex items-center gap-2 text-sm font-medium" htmlFor="field-${index}-${field}">
          <span className={selected === ${field} ? 'text-primary' : 'text-muted'}>Field ${field}</span>
          <input id="field-${index}-${field}" type="checkbox" checked={selected === ${field}} onChange={() => setSelected(${field})} />
        </label>`,
  )
  return `import { useMemo, useState, type ReactNode } from 'react'

type Entry<Value = number> = { id: string; label: string; value: Value; tags?: readonly string[] }

interface Props {
  /** Entries below this value are left out. */
  minimum?: number
  footer?: (entries: Entry[]) => ReactNode
}

const ENTRIES: Entry[] = [
${[1, 2, 3].map((row) => `  { id: 'entry-${index}-${row}', label: 'Entry number ${row} of ${index}', value: ${(index * row) % 97}, tags: ['new', 'open'] },`).join('\n')}
]

function describe({ label, value, tags = [] }: Entry): string {
  const share = Math.round((value / 97) * 100)
  return \`\${label.replace(/\\s+/g, ' ')}: \${share}% (\${tags.join(', ')})\`
}

export function Panel${index}({ minimum = 0, footer }: Props) {
  const [selected, setSelected] = useState<number | null>(null)
  const entries = useMemo(() => ENTRIES.filter((entry) => entry.value >= minimum), [minimum])
  if (entries.length < 1) return <p className="text-muted">Nothing to show.</p>

  return (
    <section className="rounded-xl border bg-card p-6 shadow-sm" aria-label="Panel ${index}">
      <h2 id="title-${index}" className="text-lg font-semibold tracking-tight">${title}</h2>
      <form onSubmit={(event) => event.preventDefault()}>${fields.join('')}
      </form>
      <ul className="divide-y">
        {entries.map((entry) => (
          <li key={entry.id} className="flex justify-between py-2" title={describe(entry)}>
            {entry.label} <strong>{entry.value}</strong>
          </li>
        ))}
      </ul>
      {footer?.(entries)}
    </section>
  )
}
`
}

const page = (script: string): string =>
  `<!doctype html><link rel="icon" href="data:,"><div id="root"></div><script type="module" src="/src/${script}"></script>`

/** The source of a page that renders a long list (2,500 rows by default) and returns how long that took. */
const LONG_LIST_SOURCE = `import { flushSync } from 'react-dom'
import { createRoot } from 'react-dom/client'

const Row = ({ index }) => <li className="row"><b>Row {index}</b><i>{index % 7}</i></li>
let root
window.renderMany = (rows = 2500) => {
  root?.unmount()
  root = createRoot(document.getElementById('root'))
  const start = performance.now()
  flushSync(() => root.render(Array.from({ length: rows }, (_, index) => <Row key={index} index={index} />)))
  return performance.now() - start
}
`

export function generateApp(): Sandbox {
  const panelNames = Array.from({ length: FILES_ON_FIRST_PAGE }, (_, index) => `Panel${index}`)
  const app = createSandbox({
    ...Object.fromEntries(
      Array.from({ length: FILES }, (_, index) => [`src/Panel${index}.tsx`, panelSource(index)]),
    ),
    'package.json': '{ "type": "module" }',
    'vite.config.js':
      "import react from '@vitejs/plugin-react'\nexport default { plugins: [react()] }",
    'index.html': page('main.tsx'),
    'many.html': page('many.tsx'),
    'src/many.tsx': LONG_LIST_SOURCE,
    'scene.html': page('scene-main.tsx'),
    'src/scene-main.tsx': `import { createRoot } from 'react-dom/client'
import Scene from './Scene'
createRoot(document.getElementById('root')).render(<Scene />)`,
    'src/Scene.tsx': 'export default function Scene() {}',
    'src/main.tsx': `import { createRoot } from 'react-dom/client'
${panelNames.map((name) => `import { ${name} } from './${name}'`).join('\n')}
createRoot(document.getElementById('root')).render(<main>${panelNames.map((name) => `<${name} />`).join('')}</main>)
`,
  })
  linkPackages(app)
  return app
}
