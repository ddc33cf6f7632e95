import base from '../../vitest.config.js';

export default { ...base, test: { ...base.test, include: ['test/s3/*.s3.js'], maxWorkers: 2 } };
