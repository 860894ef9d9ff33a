import { cpus } from 'node:os'
import { resolve } from 'node:path'
import { parseArgs } from 'node:util'
import { launchChromium } from '../test/support/chromium.ts'
import { anchors } from './anchors.ts'
import { applyNow } from './apply-now.ts'
import { commandLine, installedSize } from './command-line.ts'
import { formatRow } from './statistics.ts'
import { editor } from './editor.ts'
import { generateApp } from './generated-app.ts'
import { growth } from './scaling.ts'
import { latency } from './latency.ts'
import { hovering, tokens } from './overlay-cost.ts'
import { pageCost } from './page-cost.ts'
import { inbox, proof } from './proof-and-inbox.ts'
import { startUp } from './start-up.ts'
import { tagging } from './tagging.ts'
import { load, search } from './team-server.ts'
import { hotUpdate, rendering } from './hot-update-and-rendering.ts'
import { worktrees } from './worktrees.ts'

const BENCHMARKS = {
  tagging,
  startUp,
  hotUpdate,
  rendering,
  pageCost,
  hovering,
  anchors,
  tokens,
  worktrees,
  inbox,
  proof,
  latency,
  load,
  search,
  commandLine,
  installedSize,
  growth,
  editor,
  applyNow,
}

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    only: { type: 'string' },
    pages: { type: 'string' },
    rounds: { type: 'string', default: '9' },
  },
})
const chosen = values.only?.split(',') ?? Object.keys(BENCHMARKS)
const rounds = Number(values.rounds)
if (!(rounds >= 1) || chosen.some((name) => !(name in BENCHMARKS))) {
  console.error(
    `Usage: npm run bench -- [app [more sources…]] [--rounds n] [--pages /,/cart] [--only ${Object.keys(BENCHMARKS).join(',')}]`,
  )
  process.exit(2)
}

const generated = generateApp()
const folders = positionals.map((folder) => resolve(process.env.INIT_CWD ?? '.', folder))
const sources = folders.length > 0 ? folders : [generated.root]
const browser = await launchChromium()
try {
  console.log(
    `${cpus().length} × ${cpus()[0]?.model}, Node ${process.version}, Chromium ${browser.version()}, ${rounds} rounds\n`,
  )
  console.log('| Measure | Pinloop | Baseline | Result | Target |\n|---|---|---|---|---|')
  for (const [name, measure] of Object.entries(BENCHMARKS)) {
    if (!chosen.includes(name)) continue
    for await (const row of measure({
      app: sources[0],
      sources,
      pages: values.pages?.split(',') ?? [],
      generated: generated.root,
      rounds,
      browser,
    })) {
      console.log(formatRow(row))
    }
  }
} finally {
  await browser.close()
  generated.remove()
}
