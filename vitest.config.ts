import { defineConfig } from 'vitest/config'

export default defineConfig({
  test: {
    include: ['test/**/*.test.ts'],
    globalSetup: 'test/support/install-all.ts',
    maxWorkers: 2,
    // Tests keep their state in sandboxes, so a worker need not load its modules again for each file.
    isolate: false,
    testTimeout: 180_000,
    hookTimeout: 300_000,
    expect: { poll: { timeout: 30_000 } },
    coverage: {
      include: ['{model,project,runner,server,plugin,cli}/**/*.ts'],
      reporter: ['text', 'html'],
      skipFull: true,
    },
  },
})
