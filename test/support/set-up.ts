import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { execaSync } from 'execa'
import { ensureChromium } from './chromium.ts'
import { programFromDebian } from './debian.ts'
import { ensureFirefox } from './firefox.ts'
import { ensureNamespaces } from './namespace.ts'
import { ROOT } from './paths.ts'
import { ensurePostgres } from './postgres.ts'
import { ensureSpeech } from './speech.ts'

/** Heavy packages have lock files of their own, and are installed only for the tests. */
const PACKAGE_SETS = [
  'test/agents',
  'test/native',
  'test/services',
  ...readdirSync(join(ROOT, 'test/stacks')).map((name) => `test/stacks/${name}`),
]

export function installPackageSet(path: string) {
  const cwd = join(ROOT, path)
  const lock = readFileSync(join(cwd, 'package-lock.json'), 'utf8')
  const stamp = join(cwd, 'node_modules', '.installed-lock')
  if (existsSync(stamp) && readFileSync(stamp, 'utf8') === lock) return
  execaSync('npm', ['ci', '--no-audit', '--no-fund'], { cwd, stdio: 'inherit' })
  writeFileSync(stamp, lock)
}

export function setup() {
  ensureChromium()
  ensurePostgres()
  ensureSpeech()
  ensureNamespaces()
  ensureFirefox()
  programFromDebian('rg', 'ripgrep')
  PACKAGE_SETS.forEach(installPackageSet)
}
