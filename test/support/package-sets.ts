import { join } from 'node:path'
import { execaSync } from 'execa'
import { ROOT } from './paths.ts'

const INSTALL =
  'cmp -s package-lock.json node_modules/.installed-lock || { npm ci --no-audit --no-fund && cp package-lock.json node_modules/.installed-lock; }'

/** A test may have replaced the process's environment with its sandbox's, whose PATH has no npm. */
const env = { ...process.env }

const installed = new Set<string>()

/** Returns the path of a folder of `test/` that has a lock file of its own, and installs its packages on first use. */
export function packageSet(name: string) {
  const cwd = join(ROOT, 'test', name)
  // The lock keeps two test workers from installing into the same folder at once.
  if (!installed.has(name)) execaSync('flock', ['.', 'sh', '-c', INSTALL], { cwd, env })
  installed.add(name)
  return cwd
}
