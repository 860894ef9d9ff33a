import { defineConfig } from 'vitest/config'

// Tests keep their state in sandboxes, so a worker need not load its modules again for each file.
const shared = { testTimeout: 180_000, hookTimeout: 300_000, isolate: false }

export default defineConfig({
  test: {
    maxWorkers: 2,
    projects: [
      {
        test: {
          name: 'node',
          include: [
            'test/{model,project,server,runner,plugin,cli,compatibility}/**/*.test.ts',
            'test/*.test.ts',
          ],
          ...shared,
        },
      },
      {
        test: {
          name: 'e2e',
          include: ['test/{source,overlay,editor,team,guards,e2e}/**/*.test.ts'],
          globalSetup: 'test/support/set-up.ts',
          expect: { poll: { timeout: 30_000 } },
          ...shared,
        },
      },
    ],
  },
})
