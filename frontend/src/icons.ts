import { LabIcon } from "@jupyterlab/ui-components";

function icon(name: string, outline: string, accent: string): LabIcon {
  const svgstr = `<svg xmlns="http://www.w3.org/2000/svg" width="16" viewBox="0 0 24 24">
    <g fill="none" stroke-width="2" stroke-linecap="round" stroke-linejoin="round">
      <path stroke="#1a85d0" d="${outline}"/><path stroke="#e69f00" d="${accent}"/>
    </g></svg>`;
  return new LabIcon({ name: `srgm:${name}`, svgstr });
}

export const dashboardIcon = icon("dashboard", "M3 3v18h18", "M7 17C9 9 13 6.5 21 6");
export const tutorialsIcon = icon("tutorials", "M4 2h16v20H4zM8 18h8", "M8 14c1-5 3-7 8-7.5");
