import { defineConfig } from 'vitest/config'

const timeouts = { testTimeout: 180_000, hookTimeout: 300_000 }

export default defineConfig({
  test: {
    maxWorkers: 2,
    projects: [
      {
        test: {
          name: 'node',
          include: [
            'test/{model,server,runner,plugin,cli,compatibility}/**/*.test.ts',
            'test/*.test.ts',
          ],
          ...timeouts,
        },
      },
      {
        test: {
          name: 'e2e',
          include: ['test/{source,overlay,team,guards,e2e}/**/*.test.ts'],
          globalSetup: 'test/support/set-up.ts',
          expect: { poll: { timeout: 30_000 } },
          ...timeouts,
        },
      },
    ],
  },
})
