// ml-kmeans is ESM only. The CommonJS build replaces this file with a bundle of it.
export { kmeans } from 'ml-kmeans';
