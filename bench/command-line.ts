import { readdirSync, statSync } from 'node:fs'
import { join } from 'node:path'
import { execa } from 'execa'
import { CLI, ROOT } from '../test/support/paths.ts'
import { createSandbox } from '../test/support/sandbox.ts'
import { sampleInTurns, ratioRow, type Row } from './statistics.ts'
import type { BenchContext } from './dev-servers.ts'

export async function* commandLine({ rounds }: BenchContext): AsyncGenerator<Row> {
  const project = createSandbox({ 'requirements.md': '# Shop\n' })
  project.commitAll()
  for (let index = 0; index < 20; index += 1) await project.note(`Note ${index}`)
  const timed =
    (...args: string[]) =>
    async () =>
      (
        await execa(process.execPath, args, {
          cwd: project.root,
          env: project.env,
          extendEnv: false,
        })
      ).durationMs
  await timed(CLI, 'list')()
  const { node, help, list } = await sampleInTurns(rounds * 3, {
    node: timed('-e', '0'),
    help: timed(CLI, '--help'),
    list: timed(CLI, 'list'),
  })
  project.remove()
  yield ratioRow('`pinloop --help`, against `node -e 0`', help, node, 2)
  yield ratioRow('`pinloop list`, against the same', list, node, 4)
}

function megabytesIn(folder: string): number {
  const sizes = readdirSync(folder, { recursive: true, withFileTypes: true }).map((it) =>
    it.isFile() ? statSync(join(it.parentPath, it.name)).size : 0,
  )
  return sizes.reduce((sum, size) => sum + size, 0) / 1e6
}

/** Measures the installed size of the packed package with its dependencies. The baseline is Vite's installed size. */
export async function* installedSize(): AsyncGenerator<Row> {
  const npm = (cwd: string, ...args: string[]) =>
    execa('npm', [...args, '--ignore-scripts', '--silent'], { cwd })
  const [ours, peer] = [
    createSandbox({ 'package.json': '{}' }),
    createSandbox({ 'package.json': '{}' }),
  ]
  await npm(ROOT, 'pack', '--pack-destination', ours.base)
  await npm(
    ours.root,
    'install',
    join(
      ours.base,
      readdirSync(ours.base).find((it) => it.endsWith('.tgz'))!,
    ),
  )
  await npm(peer.root, 'install', 'vite@8')
  const [own, all, vite] = [
    ours.path('node_modules/pinloop'),
    ours.path('node_modules'),
    peer.path('node_modules'),
  ].map(megabytesIn)
  for (const sandbox of [ours, peer]) sandbox.remove()
  yield {
    measure: 'Installed with its dependencies, against Vite 8',
    pinloop: `${all.toFixed(1)} MB, ${own.toFixed(1)} of them its own`,
    baseline: `${vite.toFixed(1)} MB`,
    result: `${(all / vite).toFixed(2)}×`,
    target: '',
    met: true,
  }
}
