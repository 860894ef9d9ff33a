import { readdirSync } from 'node:fs'
import { join } from 'node:path'
import { ensureChromium } from './chromium.ts'
import { programFromDebian } from './debian.ts'
import { ensureFirefox } from './firefox.ts'
import { ensureNamespaces } from './namespace.ts'
import { packageSet } from './package-sets.ts'
import { ROOT } from './paths.ts'
import { ensurePostgres } from './postgres.ts'
import { ensureSpeech } from './speech.ts'

/** Each test installs what it uses. The whole suite installs everything first, so that no test's time limit covers that. */
export function setup() {
  if (!process.env.INSTALL_ALL) return
  ensureChromium()
  ensurePostgres()
  ensureSpeech()
  ensureNamespaces()
  ensureFirefox()
  programFromDebian('rg', 'ripgrep')
  programFromDebian('git-crypt')
  const stacks = readdirSync(join(ROOT, 'test/stacks')).map((name) => `stacks/${name}`)
  for (const name of ['agents', 'native', 'services', ...stacks]) packageSet(name)
}
