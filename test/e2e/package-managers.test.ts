import { lstatSync, readdirSync, readFileSync, readlinkSync, symlinkSync } from 'node:fs'
import { join } from 'node:path'
import { execa } from 'execa'
import { expect, test } from 'vitest'
import which from 'which'
import { packageSet } from '../support/package-sets.ts'
import { folder, SCRIPTED_CONFIG } from '../support/sandbox.ts'

const PINNED = join(packageSet('stacks/package-managers'), 'node_modules/.bin')
const MANAGERS = { npm: which.sync('npm'), pnpm: join(PINNED, 'pnpm'), yarn: join(PINNED, 'yarn') }

/** Every file and link under the project's `node_modules` folders, with its content. */
function installedIn(place, inside = false) {
  return readdirSync(place).flatMap((name) => {
    const [path, found] = [join(place, name), lstatSync(join(place, name))]
    if (found.isDirectory())
      return name === '.git' ? [] : installedIn(path, inside || name === 'node_modules')
    return inside
      ? `${path} ${found.isFile() ? readFileSync(path, 'utf8') : readlinkSync(path)}`
      : []
  })
}

async function workspace(manager) {
  const project = folder()
  const tarball = async (name, version) => {
    const manifest = { name, version, bin: { [name]: 'bin.js' } }
    project.write({
      '../package/package.json': JSON.stringify(manifest),
      '../package/index.js': `module.exports = '${name} ${version}'`,
      '../package/bin.js': "#!/usr/bin/env node\nconsole.log(require('./index.js'))",
    })
    await execa('tar', ['czf', `${name}-${version}.tgz`, 'package'], { cwd: project.base })
    return `file:${join(project.base, `${name}-${version}.tgz`)}`
  }
  const tool = await tarball('tool', '1.0.0')
  const ui = manager === 'pnpm' ? 'workspace:*' : '1.0.0'
  project.write({
    '.gitignore': 'node_modules/\n',
    'package.json': JSON.stringify({ private: true, workspaces: ['packages/*'] }),
    'pnpm-workspace.yaml': 'packages: [packages/*]\n',
    'packages/ui/package.json': JSON.stringify({ name: '@shop/ui', version: '1.0.0' }),
    'packages/ui/index.js': "module.exports = 'old'",
    'packages/app/package.json': JSON.stringify({
      name: 'app',
      version: '1.0.0',
      dependencies: { '@shop/ui': ui, tool },
    }),
    'pinloop.config.json': JSON.stringify(SCRIPTED_CONFIG),
  })
  if (manager !== 'pnpm') await execa('rm', [project.path('pnpm-workspace.yaml')])
  symlinkSync(MANAGERS[manager], join(project.bin, manager))
  for (const name of ['sh', 'sed', 'dirname', 'uname', 'readlink'])
    symlinkSync(which.sync(name), join(project.bin, name))
  // All dependencies are local files. The registry URL is a closed port, so nothing can be downloaded.
  const registry = 'http://127.0.0.1:1'
  Object.assign(project.env, {
    CI: '',
    npm_config_offline: 'true',
    npm_config_registry: registry,
    YARN_REGISTRY: registry,
  })
  Object.assign(project.env, {
    npm_config_audit: 'false',
    npm_config_update_notifier: 'false',
    YARN_DISABLE_SELF_UPDATE_CHECK: 'true',
  })
  const run = (cwd, ...[program, ...args]) =>
    execa(program, args, { cwd, env: project.env, extendEnv: false })
  await run(project.root, manager, 'install')
  project.commitAll()
  return { project, run, newer: await tarball('tool', '2.0.0') }
}

test.each(Object.keys(MANAGERS))(
  'under %s workspaces a worktree has its packages at once, and nothing done there changes the user’s',
  async (manager) => {
    const { project, run, newer } = await workspace(manager)
    const before = installedIn(project.root)
    await project.script({
      write: {
        'packages/ui/index.js': "module.exports = 'new'",
        'node_modules/.cache/x': '',
        'packages/app/node_modules/.vite/x': '',
      },
    })
    const { worktree } = await project.json('run')
    const app = join(worktree, 'packages/app')
    const loaded = async () =>
      (await run(app, 'node', '-p', "[require('@shop/ui'), require('tool')].join()")).stdout
    expect(await loaded()).toBe('new,tool 1.0.0')
    const bin = join(manager === 'pnpm' ? app : worktree, 'node_modules/.bin/tool')
    expect((await run(app, bin)).stdout).toBe('tool 1.0.0')
    expect((await project.cli(['diff', 'run-1'])).stdout).not.toContain('node_modules')

    const upgrade = (text) => text.replace(/file:[^"]+/, newer)
    await run(
      app,
      'node',
      '-e',
      `fs.writeFileSync('package.json', process.argv[1])`,
      upgrade(project.read('packages/app/package.json')),
    )
    // A manual install in the worktree must not change the checkout's packages, even if it fails.
    await run(worktree, manager, 'install').catch(() => undefined)
    expect(installedIn(project.root)).toEqual(before)
    expect((await project.cli(['install', 'run-1'])).exitCode).toBe(0)
    expect(await loaded()).toBe('new,tool 2.0.0')
    await project.cli(['discard', 'run-1'])
    expect(installedIn(project.root)).toEqual(before)
  },
)
