import { rmSync } from 'node:fs'
import { annotation } from '../test/support/annotations.ts'
import { createSandbox, SCRIPTED_CONFIG, type Sandbox } from '../test/support/sandbox.ts'
import { median, type Row } from './statistics.ts'
import { panelSource } from './generated-app.ts'
import type { BenchContext } from './dev-servers.ts'

const SIZES = [1000, 10_000]
const PEAK =
  '--import=data:text/javascript,process.on("exit",()=>console.error(process.resourceUsage().maxRSS))'

type Cost = { ms: number; mb: number }
type Costs = Record<string, Cost>

async function measureCommand(project: Sandbox, ...args: string[]): Promise<Cost> {
  const { durationMs, stderr, exitCode } = await project.cli(args, {
    nodeOptions: [PEAK],
    stdout: 'ignore',
  })
  if (exitCode !== 0) throw new Error(stderr)
  return { ms: durationMs, mb: Number(stderr.split('\n').at(-1)) / 1000 }
}

function createProject(files: number): Sandbox {
  const project = createSandbox(
    Object.fromEntries(
      Array.from({ length: files }, (_, index) => [
        `src/${index % 50}/Panel${index}.tsx`,
        panelSource(index),
      ]),
    ),
  )
  project.configure(SCRIPTED_CONFIG)
  project.commitAll()
  return project
}

function sampleAnnotation(index: number): object {
  const source = {
    filePath: `src/${index % 50}/Panel${index % 100}.tsx`,
    lineNumber: 29,
    columnNumber: 7,
    componentName: 'Panel',
  }
  const element = { tagName: 'h2', text: 'Panel', html: '<h2>Panel</h2>', selector: 'h2' }
  return annotation({
    id: `a${index}`,
    note: `Title ${index} is too small.`,
    targets: [{ source, sourceStack: [source], componentPath: ['Panel'], element }],
  })
}

async function measureWithAnnotations(project: Sandbox, size: number): Promise<Costs> {
  project.write({
    '../all.json': JSON.stringify({
      annotations: Array.from({ length: size }, (_, index) => sampleAnnotation(index)),
    }),
  })
  rmSync(project.path('.pinloop'), { recursive: true, force: true })
  const costs: Costs = { import: await measureCommand(project, 'import', '../all.json') }
  for (const command of ['list', 'read', 'export'])
    costs[command] = await measureCommand(project, command)
  return costs
}

async function measureWithFiles(project: Sandbox): Promise<Costs> {
  const name = `r${Date.now()}`
  await project.script({ append: { 'src/0/Panel0.tsx': '\n' } })
  return {
    run: await measureCommand(project, 'run', '--name', name),
    accept: await measureCommand(project, 'accept', name),
  }
}

/** Checks that commands scale linearly: ten times the data may cost at most ten times the time and memory. */
export async function* growth({ rounds }: BenchContext): AsyncGenerator<Row> {
  const kinds = {
    annotations: [measureWithAnnotations, () => 100],
    'source files': [measureWithFiles, (size: number) => size],
  } as const
  for (const [kind, [measure, filesFor]] of Object.entries(kinds)) {
    const projects = SIZES.map((size) => createProject(filesFor(size)))
    const samples: Costs[][] = [[], []]
    for (let round = 0; round < Math.min(rounds, 3); round += 1)
      for (const [index, size] of SIZES.entries())
        samples[index].push(await measure(projects[index], size))
    for (const project of projects) project.remove()
    for (const command of Object.keys(samples[0][0])) {
      const [few, many] = samples.map((all) => ({
        ms: median(all.map((it) => it[command].ms)),
        mb: median(all.map((it) => it[command].mb)),
      }))
      const formatCost = ({ ms, mb }: Cost): string =>
        `${(ms / 1000).toFixed(2)} s, ${mb.toFixed(0)} MB`
      const ratios = [many.ms / few.ms, many.mb / few.mb]
      yield {
        measure: `\`${command}\` with 10,000 ${kind}, against 1,000`,
        pinloop: formatCost(many),
        baseline: formatCost(few),
        result: ratios.map((it) => `${it.toFixed(1)}×`).join(', '),
        target: '10×',
        met: Math.max(...ratios) <= 10,
      }
    }
  }
}
