import { mkdtempSync, readdirSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { execa } from 'execa'
import { sampleInTurns, ratioRow, type Row } from './statistics.ts'
import type { BenchContext } from './dev-servers.ts'

function tsxFilesIn(folder: string): string[] {
  return readdirSync(folder, { withFileTypes: true }).flatMap((entry) => {
    const path = join(folder, entry.name)
    if (!entry.isDirectory()) return path.endsWith('.tsx') ? [path] : []
    return /^(\.|node_modules$)/.test(entry.name) ? [] : tsxFilesIn(path)
  })
}

export async function* tagging({ app, sources, rounds }: BenchContext): AsyncGenerator<Row> {
  const files = sources.flatMap(tsxFilesIn)
  const scratch = mkdtempSync(join(tmpdir(), 'pinloop-bench-'))
  async function tag(tool: string, cacheDir: string): Promise<number> {
    const input = JSON.stringify({ tool, root: app, cacheDir, files })
    const { stdout } = await execa(
      process.execPath,
      [join(import.meta.dirname, 'workers', 'tag-files.js')],
      { input },
    )
    const { ms, tagged } = JSON.parse(stdout) as { ms: number; tagged: number }
    if (tagged < files.length / 2)
      throw new Error(`${tool} tagged only ${tagged} of ${files.length} files.`)
    return ms
  }

  await tag('pinloop', join(scratch, 'warm'))
  const { cold, warm, peer } = await sampleInTurns(rounds, {
    cold: () => tag('pinloop', mkdtempSync(join(scratch, 'cold-'))),
    warm: () => tag('pinloop', join(scratch, 'warm')),
    peer: () => tag('tanstack', scratch),
  })
  rmSync(scratch, { recursive: true })
  yield ratioRow(`Tagging ${files.length} files, against TanStack devtools`, cold, peer, 0.5)
  yield ratioRow('The same with a warm cache', warm, peer, 0.1)
}
