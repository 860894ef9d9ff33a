import react from '@vitejs/plugin-react'
import pinloop from 'pinloop/vite'
import { defineConfig } from 'vite'

export default defineConfig({
  plugins: [react(), pinloop()],
  // Each preview has a back end of its own, whose address Pinloop gives.
  server: { proxy: { '/stock': process.env.API } },
})
