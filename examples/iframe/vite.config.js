import react from '@vitejs/plugin-react'
import pinloop from 'pinloop/vite'
import { defineConfig } from 'vite'

export default defineConfig({
  plugins: [react(), pinloop()],
})
